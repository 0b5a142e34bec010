import { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js';
import { Texture } from '@babylonjs/core/Materials/Textures/texture.js';
import type { Scene } from '@babylonjs/core/scene.js';
import { MipmapError } from '@mipwright/core';
import { loadLevels } from '../load-levels.js';
import {
  loadFor,
  type MemoryOptions,
  parseMemoryOptions,
  type Source,
  type TextureOptions,
  wrapModes,
} from '../options.js';
import { checkVersion } from '../version.js';
import { deviceOf } from './device.js';
import { setMemoryOptions } from './loader.js';
import { registerLoaders } from './register.js';
import { textureOf } from './texture.js';

const checkBabylon = () => checkVersion('Babylon.js', AbstractEngine.Version, '7.51');

/**
 * Loads an image or a baked file as a texture with our levels. `flipY` is Babylon's `invertY`. The
 * scene is not ready until it has loaded.
 *
 * Pass `flipY: false` for a glTF mesh. `getBaseSize()` is the source's size, and `getSize()` level
 * 0's.
 *
 * @example
 * material.diffuseTexture = await loadTexture('/leaf.png', scene, { preset: 'cutout' });
 */
export async function loadTexture(
  source: Source,
  scene: Scene,
  options?: TextureOptions,
): Promise<Texture> {
  checkBabylon();
  if (typeof scene?.addPendingData !== 'function') {
    throw new MipmapError(
      'invalid-option',
      'Expected a Babylon.js Scene: loadTexture(source, scene, options).',
    );
  }
  const load = loadFor(source, options);
  scene.addPendingData(load);
  try {
    const levels = await loadLevels(load, deviceOf(scene.getEngine(), load));
    if (scene.isDisposed) throw new MipmapError('aborted', `${load.url}: The scene was disposed.`);
    const texture = await textureOf(levels, scene);
    const names = {
      clamp: Texture.CLAMP_ADDRESSMODE,
      repeat: Texture.WRAP_ADDRESSMODE,
      mirror: Texture.MIRROR_ADDRESSMODE,
    };
    const wrap = wrapModes(names, levels.outline, load.options);
    if (wrap) [texture.wrapU, texture.wrapV] = wrap;
    return texture;
  } finally {
    scene.removePendingData(load);
  }
}

/**
 * Lets `new Texture` and the `AssetsManager` load the URL of a baked file. Every other file goes
 * where it went before. A later call's options replace these.
 *
 * A failure reaches `onError`, and its cause is logged. The address modes stay Babylon's. For a URL
 * with no extension, pass `forcedExtension: '.mipw'`. Register any `.ktx2` loader of your own
 * first.
 *
 * @example
 * register({ compress: true });
 * material.diffuseTexture = new Texture(leaf.url, scene);
 */
export function register(options?: MemoryOptions): void {
  checkBabylon();
  if (options !== undefined) setMemoryOptions(parseMemoryOptions(options));
  registerLoaders();
}
