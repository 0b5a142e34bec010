import { register } from '@mipwright/engines/pixi';
import { Application, Assets, Sprite, Spritesheet, type Texture } from 'pixi.js';
import frames1x from '../generated/sheet@1x.json';
import baked1x from '../generated/sheet@1x.png?mipmaps&preset=sprite';
import png1x from '../generated/sheet@1x.png?no-inline';
import frames2x from '../generated/sheet@2x.json';
import baked2x from '../generated/sheet@2x.png?mipmaps&preset=sprite';
import png2x from '../generated/sheet@2x.png?no-inline';

const canvas = document.querySelector('canvas') as HTMLCanvasElement;
const status = document.querySelector('[role=status]') as HTMLElement;

/** Pixi picks the image by the `@1x` or `@2x` in its name, which the baked file's URL keeps. */
async function loadSheet(alias: string, src: string[]): Promise<Spritesheet> {
  const texture = await Assets.load<Texture>({ alias, src });
  const sheet = new Spritesheet(texture, texture.source.resolution === 2 ? frames2x : frames1x);
  await sheet.parse();
  return sheet;
}

// Not at the top level: Pixi's lazy chunks import this one, and would wait for it for ever.
async function main(): Promise<void> {
  const resolution = devicePixelRatio > 1 ? 2 : 1;
  const app = new Application();
  const size = { width: 320, height: 160, resolution };
  await app.init({ canvas, ...size, background: '#fff', autoStart: false });
  canvas.style.objectFit = 'contain';

  register();
  await Assets.init({ texturePreference: { resolution } });
  const sheets = await Promise.all([
    loadSheet('png', [png1x, png2x]),
    loadSheet('baked', [baked1x.url, baked2x.url]),
  ]);

  for (const [row, { textures }] of sheets.entries()) {
    let x = 8;
    for (const scale of [1, 0.4, 0.25, 0.15]) {
      for (const texture of Object.values(textures)) {
        app.stage.addChild(new Sprite({ texture, x, y: 8 + row * 80, scale }));
        x += Math.ceil(texture.width * scale) + 8;
      }
    }
  }
  app.render();
  const { resolution: chosen, mipLevelCount } = sheets[1].textureSource;
  status.textContent = `Baked: @${chosen}x, ${mipLevelCount} levels.`;
}

main().catch((error) => {
  status.textContent = error.message;
});
