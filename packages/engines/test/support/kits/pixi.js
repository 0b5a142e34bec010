import * as spine from '@esotericsoftware/spine-pixi-v8';
import { loadTexture, register } from '@mipwright/engines/pixi';
import * as pixi from 'pixi.js';
import { createCanvas, loseAndRestore, pixelsOf, readLevel, SIDE } from './common.js';

export { hideFormats } from '../../../../../test/support/gpu-spy.js';

export async function start(backend) {
  const canvas = createCanvas();
  const options = { canvas, width: SIDE, height: SIDE, preference: backend };
  const renderer = await pixi.autoDetectRenderer(options);
  return {
    pixi,
    version: pixi.VERSION,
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
    /** A skeleton of one region, which is the whole of a 64x64 page. */
    async drawSkeleton(atlas, size) {
      const region = { attachments: { slot: { page: { width: size, height: size } } } };
      const json = {
        skeleton: { spine: '4.3.00' },
        bones: [{ name: 'root' }],
        slots: [{ name: 'slot', bone: 'root', attachment: 'page' }],
        skins: [{ name: 'default', ...region }],
      };
      const loader = new spine.AtlasAttachmentLoader(await pixi.Assets.load(atlas));
      const skeletonData = new spine.SkeletonJson(loader).readSkeletonData(json);
      const skeleton = new spine.Spine({ skeletonData, autoUpdate: false });
      skeleton.position.set(SIDE / 2);
      skeleton.update(0);
      renderer.render(new pixi.Container({ children: [skeleton] }));
      return pixelsOf(canvas, size);
    },
    formatOf: ({ source }) => /^(rgba8|bc\d|astc|etc2)/.exec(source.format)[0],
    uploadAgain: ({ source }) => source.unload(),
    readLevel: ({ source }, ...which) =>
      readLevel(renderer.gl, renderer.texture.getGlSource(source).texture, ...which),
    sizeOf: ({ source }) => [source.pixelWidth, source.pixelHeight],
    wrapOf: ({ source: { style } }) =>
      [style.addressModeU, style.addressModeV].map((mode) => mode.split('-')[0]),
    loseContext: () => loseAndRestore(renderer.gl),
  };
}
