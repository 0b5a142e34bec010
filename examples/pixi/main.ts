import { loadTexture, register } from '@mipwright/engines/pixi';
import { Application, Assets, Sprite, type Texture } from 'pixi.js';
import bricksUrl from '../generated/bricks.png';
import bricks from '../generated/bricks.png?mipmaps&preset=sprite';

const canvas = document.querySelector('canvas') as HTMLCanvasElement;
const status = document.querySelector('[role=status]') as HTMLElement;

// Not at the top level: Pixi's lazy chunks import this one, and would wait for it for ever.
async function main(): Promise<void> {
  const app = new Application();
  await app.init({ canvas, width: 960, height: 540, background: '#1a2028', autoStart: false });
  canvas.style.objectFit = 'contain';

  register();
  const rows = await Promise.all([
    Assets.load<Texture>(bricksUrl),
    Assets.load<Texture>(bricks.url),
    loadTexture(bricksUrl, { preset: 'sprite', filter: 'kaiser' }),
  ]);

  for (const [row, texture] of rows.entries()) {
    for (let x = 15, side = 160; side > 30; x += side + 10, side = Math.round(side * 0.84)) {
      app.stage.addChild(new Sprite({ texture, x, y: 15 + row * 175, width: side, height: side }));
    }
  }
  app.render();
  status.textContent = `Levels: ${rows.map(({ source }) => source.mipLevelCount).join(', ')}.`;
}

main().catch((error) => {
  status.textContent = error.message;
});
