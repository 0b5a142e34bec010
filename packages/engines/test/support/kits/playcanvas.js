import { loadTexture, register } from '@mipwright/engines/playcanvas';
import * as pc from 'playcanvas';
import { createCanvas, loseAndRestore, pixelsOf, readLevel, SIDE } from './common.js';

export { hideFormats } from '../../../../../test/support/gpu-spy.js';

export async function start(backend) {
  const canvas = createCanvas();
  const deviceTypes = [backend === 'webgl' ? 'webgl2' : backend];
  const graphicsDevice = await pc.createGraphicsDevice(canvas, { deviceTypes, antialias: false });
  const app = new pc.Application(canvas, { graphicsDevice });
  // Five retries of a 404 take six seconds.
  app.loader.disableRetry();
  const [camera, plane] = [new pc.Entity(), new pc.Entity()];
  camera.addComponent('camera', {
    clearColor: pc.Color.BLACK,
    projection: pc.PROJECTION_ORTHOGRAPHIC,
    orthoHeight: SIDE / 2,
  });
  camera.setPosition(0, 0, 5);
  const material = Object.assign(new pc.StandardMaterial(), {
    useLighting: false,
    diffuse: pc.Color.BLACK,
    emissive: pc.Color.WHITE,
    blendType: pc.BLEND_NORMAL,
  });
  plane.addComponent('render', { type: 'plane', material });
  plane.setEulerAngles(90, 0, 0);
  app.root.addChild(camera);
  app.root.addChild(plane);
  return {
    pc,
    app,
    version: pc.version,
    backend: graphicsDevice.isWebGPU ? 'webgpu' : 'webgl',
    register: (options) => register(app, options),
    loadTexture: (source, options) => loadTexture(source, app, options),
    loadInto: loadTexture,
    loadAsset: (url, data, type = 'texture') =>
      new Promise((resolve, reject) => {
        const asset = new pc.Asset(url, type, { url }, data);
        asset.on('load', () => resolve(asset.resource));
        asset.on('error', (message) => reject(new Error(message)));
        app.assets.add(asset);
        app.assets.load(asset);
      }),
    draw(texture, size = SIDE) {
      Object.assign(material, { emissiveMap: texture, opacityMap: texture }).update();
      plane.setLocalScale(size, 1, size);
      app.render();
      return pixelsOf(canvas, size);
    },
    /** One frame of an atlas, at a pixel for each of its own. */
    drawFrame(atlas, key, renderMode = pc.SPRITE_RENDERMODE_SIMPLE) {
      const sprite = new pc.Sprite(graphicsDevice, { atlas, frameKeys: [key], renderMode });
      const entity = new pc.Entity();
      entity.addComponent('sprite', { sprite, width: SIDE, height: SIDE });
      app.root.addChild(entity);
      plane.enabled = false;
      app.render();
      plane.enabled = true;
      entity.destroy();
      return pixelsOf(canvas, SIDE);
    },
    formatOf: ({ format }) =>
      ({
        [pc.PIXELFORMAT_RGBA8]: 'rgba8',
        [pc.PIXELFORMAT_BC7]: 'bc7',
        [pc.PIXELFORMAT_DXT1]: 'bc1',
        [pc.PIXELFORMAT_ASTC_4x4]: 'astc',
        [pc.PIXELFORMAT_ETC2_RGB]: 'etc2',
      })[format],
    uploadAgain: (texture) => texture.recreateImpl(),
    readLevel: (texture, ...which) =>
      readLevel(graphicsDevice.gl, texture.impl._glTexture, ...which),
    sizeOf: ({ width, height }) => [width, height],
    wrapOf: ({ addressU, addressV }) =>
      [addressU, addressV].map((mode) => ['repeat', 'clamp', 'mirror'][mode]),
    loseContext: () => loseAndRestore(graphicsDevice.gl),
  };
}
