import type { InternalTexture } from '@babylonjs/core/Materials/Textures/internalTexture.js';
import type { IInternalTextureLoader } from '@babylonjs/core/Materials/Textures/Loaders/internalTextureLoader.js';
import {
  registerTextureLoader,
  unregisterTextureLoader,
} from '@babylonjs/core/Materials/Textures/Loaders/textureLoaderManager.js';
import { Logger } from '@babylonjs/core/Misc/logger.js';
import { messageOf } from '@mipwright/core/internal';
import { isForTheEngine } from '../claim.js';
import type { Levels } from '../levels.js';
import { loadLevels } from '../load-levels.js';
import { loadOfBytes, type MemoryOptions } from '../options.js';
import { deviceOf } from './device.js';
import { hideFromExporters } from './hidden-buffer.js';
import { upload, uploadCanvas } from './upload.js';
import { warnOfUses } from './uses.js';

/** Ends the URL of a texture whose chain is already loaded. */
export const CHAIN_EXTENSION = '.mipchain';

const levelsOfBuffer = new WeakMap<ArrayBufferView, Levels>();
let memory: MemoryOptions = {};

export function setMemoryOptions(options: MemoryOptions): void {
  memory = options;
}

/** A texture's `buffer` that our loader takes for these levels. */
export function bufferFor(levels: Levels): ArrayBufferView {
  const buffer = new Uint8Array(1);
  levelsOfBuffer.set(buffer, levels);
  return buffer;
}

function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

function levelsOfFile(data: ArrayBufferView, texture: InternalTexture): Promise<Levels> {
  // After a lost context, this is how a URL with no extension finds our loader again.
  texture._extension = '.mipw';
  // Nothing holds these levels after their upload: Babylon fetches the file again.
  const load = loadOfBytes(texture.url, bytesOf(data), { ...memory, keepPixels: true });
  load.options.flipY = texture.invertY;
  return loadLevels(load, deviceOf(texture.getEngine(), load));
}

async function chainOf(data: ArrayBufferView, texture: InternalTexture) {
  const levels = levelsOfBuffer.get(data) ?? (await levelsOfFile(data, texture));
  const chain = await levels.get();
  levels.free();
  hideFromExporters(texture);
  warnOfUses(levels, texture);
  return { chain, canvas: levels.canvas };
}

/** A loader of baked files, which passes any other KTX to `other`. */
export function loaderBefore(other: IInternalTextureLoader | null): IInternalTextureLoader {
  return {
    supportCascades: other?.supportCascades ?? false,

    loadData(data, texture, callback, ...rest) {
      if (other && isForTheEngine(bytesOf(data))) {
        other.loadData(data, texture, callback, ...rest);
        return;
      }
      chainOf(data, texture).then(
        ({ chain, canvas }) => {
          if (canvas) {
            const done = () => uploadCanvas(canvas, texture);
            callback(canvas.width, canvas.height, texture.generateMipMaps, false, done);
            return;
          }
          if (chain.levels.length === 1) texture.generateMipMaps = false;
          const { width, height } = chain;
          // Babylon generates no levels for a texture that is said to be compressed.
          callback(width, height, texture.generateMipMaps, true, () => upload(chain, texture));
        },
        (error) => {
          // The callback takes no message, so Babylon's own loaders log theirs too.
          Logger.Warn(messageOf(error));
          callback(0, 0, false, false, () => {}, true);
        },
      );
    },

    loadCubeData(data, texture, createPolynomials, onLoad, onError, ...rest) {
      if (other && (Array.isArray(data) || isForTheEngine(bytesOf(data)))) {
        other.loadCubeData(data, texture, createPolynomials, onLoad, onError, ...rest);
        return;
      }
      onError?.(
        `${texture.url}: The Babylon.js adapter makes 2D textures only, not a cube map. ` +
          'Load it with loadChain from @mipwright/core/runtime, and upload its levels yourself.',
      );
    },
  };
}

/** Babylon warns of a loader that replaces another. */
export function setLoader(
  extension: string,
  loader: IInternalTextureLoader | Promise<IInternalTextureLoader>,
): void {
  unregisterTextureLoader(extension);
  registerTextureLoader(extension, () => loader);
}
