import { Camera } from '@babylonjs/core/Cameras/camera.js';
import { TargetCamera } from '@babylonjs/core/Cameras/targetCamera.js';
import { Engine } from '@babylonjs/core/Engines/engine.js';
import { WebGPUEngine } from '@babylonjs/core/Engines/webgpuEngine.js';
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js';
import { CubeTexture } from '@babylonjs/core/Materials/Textures/cubeTexture.js';
import { registerTextureLoader } from '@babylonjs/core/Materials/Textures/Loaders/textureLoaderManager.js';
import { Texture } from '@babylonjs/core/Materials/Textures/texture.js';
import { Color3, Color4 } from '@babylonjs/core/Maths/math.color.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { CreatePlane } from '@babylonjs/core/Meshes/Builders/planeBuilder.js';
import { KhronosTextureContainer2 } from '@babylonjs/core/Misc/khronosTextureContainer2.js';
import { Logger } from '@babylonjs/core/Misc/logger.js';
import { Sprite } from '@babylonjs/core/Sprites/sprite.js';
import { SpriteManager } from '@babylonjs/core/Sprites/spriteManager.js';
import { Scene } from '@babylonjs/core/scene.js';
import { loadTexture, register } from '@mipwright/engines/babylon';
import { createCanvas, loseAndRestore, pixelsOf, readLevel, SIDE, until } from './common.js';

export { hideFormats } from '../../../../../test/support/gpu-spy.js';

async function createEngine(canvas, backend) {
  if (backend === 'webgl') return new Engine(canvas, false);
  const engine = new WebGPUEngine(canvas, { antialias: false, enableAllFeatures: true });
  await engine.initAsync();
  return engine;
}

export async function start(backend) {
  // Its banner and its notes of a lost context are no problem.
  Logger.LogLevels = Logger.WarningLogLevel | Logger.ErrorLogLevel;
  const canvas = createCanvas();
  const engine = await createEngine(canvas, backend);
  const scene = new Scene(engine);
  scene.clearColor = new Color4(0, 0, 0, 1);
  Object.assign(new TargetCamera('camera', new Vector3(0, 0, -5), scene), {
    mode: Camera.ORTHOGRAPHIC_CAMERA,
  });
  const plane = CreatePlane('plane', {}, scene);
  plane.material = Object.assign(new StandardMaterial('unlit', scene), {
    disableLighting: true,
    emissiveColor: Color3.White(),
    useAlphaFromDiffuseTexture: true,
  });
  return {
    babylon: {
      CubeTexture,
      KhronosTextureContainer2,
      registerTextureLoader,
      Scene,
      Texture,
      WebGPUEngine,
    },
    scene,
    version: Engine.Version,
    backend: engine.isWebGPU ? 'webgpu' : 'webgl',
    register,
    loadTexture: (source, options) => loadTexture(source, scene, options),
    loadInto: loadTexture,
    loadAsset: (url, options) =>
      new Promise((resolve, reject) => {
        const texture = new Texture(url, scene, {
          ...options,
          onLoad: () => resolve(texture),
          onError: (message) => reject(new Error(message)),
        });
      }),
    async draw(texture, size = SIDE) {
      texture.hasAlpha = true;
      plane.material.diffuseTexture = texture;
      plane.scaling.setAll(size);
      await until(() => texture.isReady() && plane.isReady(true), 'the material');
      engine.beginFrame();
      scene.render();
      engine.endFrame();
      return pixelsOf(canvas, size);
    },
    async drawCell(url, cellSize, cellIndex) {
      const manager = new SpriteManager('sheet', url, 1, cellSize, scene);
      Object.assign(new Sprite('cell', manager), { size: SIDE, cellIndex });
      plane.isVisible = false;
      let drawn;
      // The manager has no way to say that its shaders are ready.
      await until(() => {
        engine.beginFrame();
        scene.render();
        engine.endFrame();
        drawn = pixelsOf(canvas, SIDE);
        return drawn.some((value, i) => i % 4 < 3 && value > 0);
      }, 'the sprite');
      manager.dispose();
      plane.isVisible = true;
      return drawn;
    },
    formatOf: ({ textureFormat }) =>
      ({ 5: 'rgba8', 36492: 'bc7', 33776: 'bc1', 37808: 'astc', 37492: 'etc2' })[textureFormat],
    uploadAgain: (texture) => texture.getInternalTexture()._rebuild(),
    readLevel: (texture, ...which) =>
      readLevel(
        engine._gl,
        texture.getInternalTexture()._hardwareTexture.underlyingResource,
        ...which,
      ),
    sizeOf: (texture) => [texture.getSize().width, texture.getSize().height],
    wrapOf: ({ wrapU, wrapV }) => [wrapU, wrapV].map((mode) => ['clamp', 'repeat', 'mirror'][mode]),
    async loseContext() {
      let isRestored = false;
      engine.onContextRestoredObservable.addOnce(() => {
        isRestored = true;
      });
      await loseAndRestore(engine._gl);
      await until(() => isRestored, 'the engine');
    },
  };
}
