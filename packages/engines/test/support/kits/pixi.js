import { loadTexture, register } from '@mipwright/engines/pixi';
import * as pixi from 'pixi.js';
import { createCanvas, loseAndRestore, pixelsOf, readLevel, SIDE } from './common.js';

export async function start(backend) {
  const canvas = createCanvas();
  const options = { canvas, width: SIDE, height: SIDE, preference: backend };
  const renderer = await pixi.autoDetectRenderer(options);
  return {
    pixi,
    backend: renderer.name,
    register,
    loadTexture,
    loadAsset: (src, data) => pixi.Assets.load({ src, data }),
    draw(texture, size = SIDE) {
      const sprite = new pixi.Sprite({ texture, anchor: 0.5, x: SIDE / 2, y: SIDE / 2 });
      sprite.setSize(size);
      renderer.render(new pixi.Container({ children: [sprite] }));
      return pixelsOf(canvas, size);
    },
    readLevel: ({ source }, ...which) =>
      readLevel(renderer.gl, renderer.texture.getGlSource(source).texture, ...which),
    sizeOf: ({ source }) => [source.pixelWidth, source.pixelHeight],
    wrapOf: ({ source: { style } }) =>
      [style.addressModeU, style.addressModeV].map((mode) => mode.split('-')[0]),
    loseContext: () => loseAndRestore(renderer.gl),
  };
}
