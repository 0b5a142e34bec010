import { Texture } from '@babylonjs/core/Materials/Textures/texture.js';
import type { Scene } from '@babylonjs/core/scene.js';
import { MipmapError } from '@mipwright/core';
import type { LoadChainOptions } from '@mipwright/core/runtime';
import { loadLevels } from '../load-levels.js';
import { loadFor, type Source, wrapModes } from '../options.js';
import { registerLoaders } from './register.js';
import { textureOf } from './texture.js';
import { deviceOf } from './upload.js';

/**
 * Loads an image or a baked file as a texture with our levels. `flipY` is Babylon's `invertY`. The
 * scene is not ready until it has loaded.
 *
 * @example
 * material.diffuseTexture = await loadTexture('/leaf.png', scene, { preset: 'cutout' });
 */
export async function loadTexture(
  source: Source,
  scene: Scene,
  options?: LoadChainOptions,
): Promise<Texture> {
  if (typeof scene?.addPendingData !== 'function') {
    throw new MipmapError(
      'invalid-option',
      'Expected a Babylon.js Scene: loadTexture(source, scene, options).',
    );
  }
  const load = loadFor(source, options);
  scene.addPendingData(load);
  try {
    const chain = await loadLevels(load, deviceOf(scene.getEngine()));
    if (scene.isDisposed) throw new MipmapError('aborted', `${load.url}: The scene was disposed.`);
    const texture = await textureOf(chain, load.url, scene);
    const names = {
      clamp: Texture.CLAMP_ADDRESSMODE,
      repeat: Texture.WRAP_ADDRESSMODE,
      mirror: Texture.MIRROR_ADDRESSMODE,
    };
    const wrap = wrapModes(names, chain, load.options);
    if (wrap) [texture.wrapU, texture.wrapV] = wrap;
    return texture;
  } finally {
    scene.removePendingData(load);
  }
}

/**
 * Lets `new Texture` and the `AssetsManager` load the URL of a baked file. Every other file goes
 * where it went before.
 *
 * @example
 * register();
 * material.diffuseTexture = new Texture(leaf.url, scene);
 */
export function register(): void {
  registerLoaders();
}
