import { _GetCompatibleTextureLoader } from '@babylonjs/core/Materials/Textures/Loaders/textureLoaderManager.js';
import { bakedExtension } from '../claim.js';
import { beforeCreatingTextures } from './create-hook.js';
import { CHAIN_EXTENSION, loaderBefore, setLoader } from './loader.js';

/** Where `_createTextureBase` takes its `forcedExtension`. */
const FORCED_EXTENSION_AT = 12;

let isRegistered = false;

/**
 * Babylon takes all that follows a URL's last dot as its extension, so it misses `a.mipw#b` and
 * `a.mipw?v=1.2`. No public hook sees the URL, least of all when a lost context is restored.
 */
function findExtensionsInPaths(): void {
  beforeCreatingTextures((args) => {
    const url = String(args[0]);
    const extension = bakedExtension(url);
    if (!extension || url.endsWith(CHAIN_EXTENSION)) return;
    // Babylon would send a fragment to the server, escaped.
    args[0] = url.replace(/#.*/, '');
    args[FORCED_EXTENSION_AT] ||= extension;
  });
}

export function registerLoaders(): void {
  if (isRegistered) return;
  isRegistered = true;
  // Both are asked for first: Babylon registers its own pair on first use, over any other. It looks
  // up `.ktx` for the MIME type of either.
  const before = ['.ktx2', '.ktx'].map((extension) => ({
    extension,
    other: Promise.resolve(_GetCompatibleTextureLoader(extension)),
  }));
  for (const { extension, other } of before) {
    // Baked files load even if the chunk with Babylon's loader does not.
    setLoader(extension, other.catch(() => null).then(loaderBefore));
  }
  setLoader('.mipw', loaderBefore(null));
  findExtensionsInPaths();
}
