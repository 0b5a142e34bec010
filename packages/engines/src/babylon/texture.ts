import { Texture } from '@babylonjs/core/Materials/Textures/texture.js';
import type { Scene } from '@babylonjs/core/scene.js';
import { MipmapError } from '@mipwright/core';
import type { Levels } from '../levels.js';
import { bufferFor, CHAIN_EXTENSION, loaderBefore, setLoader } from './loader.js';

let texturesMade = 0;

/** Babylon picks the loader by a URL's end, and shares textures by URL whatever our options. */
function chainUrl(url: string): string {
  const [file] = url.split('#');
  return `${file}${file.includes('?') ? '&' : '?'}${++texturesMade}${CHAIN_EXTENSION}`;
}

/**
 * A plain `Texture` whose buffer stands for a chain. Babylon runs our loader on that buffer again
 * for a clone and after a lost context, where a `RawTexture` would get generated levels.
 */
export function textureOf(levels: Levels, scene: Scene): Promise<Texture> {
  const { url, outline } = levels;
  setLoader(CHAIN_EXTENSION, loaderBefore(null));
  return new Promise((resolve, reject) => {
    const texture: Texture = new Texture(chainUrl(url), scene, {
      buffer: bufferFor(levels),
      invertY: outline.flipY,
      onLoad: () => resolve(texture),
      onError(message, cause) {
        texture.dispose();
        reject(new MipmapError('failed', `${url}: ${message}`, { cause }));
      },
    });
    texture.name = url;
    // Under `useDelayedTextureLoading` nothing would load until it is drawn.
    texture.delayLoad();
  });
}
