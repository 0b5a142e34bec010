import type { Texture } from 'playcanvas';
import type { Levels } from '../levels.js';
import { onDeviceRestored, wrap } from './hooks.js';

interface Internals {
  _levels: (Uint8Array | null)[] | null;
  _needsUpload: boolean;
}

/** Frees a texture's levels after each upload, and rebuilds them for the next. */
export function freeAfterUploads(texture: Texture, levels: Levels): void {
  const internals = texture as unknown as Internals;

  function free(): void {
    // A lost context uploads nothing.
    if (!internals._levels || internals._needsUpload) return;
    levels.free();
    // PlayCanvas goes by the list's length. Without `mipmaps` it has uploaded level 0 alone.
    internals._levels.fill(null, 0, texture.mipmaps ? undefined : 1);
  }

  function upload(): void {
    // It has been destroyed.
    if (!internals._levels) return;
    internals._levels = levels.buffers();
    // PlayCanvas 2.21 would make a texture in the lost context, and keep it.
    if (texture.device.contextLost) return;
    texture.upload();
    setTimeout(free);
  }

  // The GPU's copy is new, and PlayCanvas will fill it before a rebuild can end.
  wrap(texture, 'dirtyAll', (dirtyAll) => {
    if (levels.isFreed) internals._levels = levels.buffers();
    dirtyAll();
  });
  wrap(texture, 'markForUpload', (mark) => {
    if (levels.isFreed) levels.rebuildThen(upload);
    if (internals._levels?.[0]) mark();
  });
  onDeviceRestored(texture, upload);
  // Not at once: the texture handler has yet to read the levels.
  setTimeout(free);
}
