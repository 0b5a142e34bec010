import { drawBricks } from './bricks.js';
import { drawFence } from './fence.js';
import { drawFoliage } from './foliage.js';
import { drawSky } from './sky.js';
import { drawSprite } from './sprite.js';

/**
 * Every sample texture, by file name, as `{ data, size, channels }`, with `height` if it is not
 * square.
 */
export function drawTextures() {
  const bricks = drawBricks();
  return {
    'bricks.png': bricks.color,
    'bricks_normal.png': bricks.normal,
    'foliage.png': drawFoliage(),
    'fence.png': drawFence(),
    'sky.png': drawSky(),
    'sprite.png': drawSprite(),
  };
}
