import { loadTexture, register } from '@mipwright/engines/playcanvas';
import * as pc from 'playcanvas';
import { createCanvas, loseAndRestore, pixelsOf, readLevel, SIDE } from './common.js';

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
    backend: graphicsDevice.isWebGPU ? 'webgpu' : 'webgl',
    register: () => register(app),
    loadTexture: (source, options) => loadTexture(source, app, options),
    loadInto: loadTexture,
    loadAsset: (url, data) =>
      new Promise((resolve, reject) => {
        const asset = new pc.Asset(url, 'texture', { url }, data);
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
    readLevel: (texture, ...which) =>
      readLevel(graphicsDevice.gl, texture.impl._glTexture, ...which),
    sizeOf: ({ width, height }) => [width, height],
    wrapOf: ({ addressU, addressV }) =>
      [addressU, addressV].map((mode) => ['repeat', 'clamp', 'mirror'][mode]),
    loseContext: () => loseAndRestore(graphicsDevice.gl),
  };
}
