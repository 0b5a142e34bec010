import { drawBricks } from './bricks.js';
import { drawFence } from './fence.js';
import { drawFoliage } from './foliage.js';
import { drawMetal } from './metal.js';
import { drawPackedSheet } from './packed-sheet.js';
import { drawSky } from './sky.js';
import { drawSprite } from './sprite.js';
import { drawTileSheet } from './tile-sheet.js';

/**
 * Every sample texture, by file name, as `{ data, size, channels }`, with `height` if it is not
 * square.
 */
export function drawTextures() {
  const bricks = drawBricks();
  const metal = drawMetal();
  return {
    'bricks.png': bricks.color,
    'bricks_normal.png': bricks.normal,
    'foliage.png': drawFoliage(),
    'fence.png': drawFence(),
    'metal_normal.png': metal.normal,
    'metal_roughness.png': metal.roughness,
    'sheet@1x.png': drawPackedSheet(1),
    'sheet@2x.png': drawPackedSheet(2),
    'sky.png': drawSky(),
    'sprite.png': drawSprite(),
    'tiles.png': drawTileSheet(),
  };
}
