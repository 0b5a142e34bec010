// Babylon's exporters copy a texture's file into the model where they can, and would put ours in as
// `KHR_texture_basisu`. Given a buffer of a kind that they do not know, they write a PNG instead.
import type { InternalTexture } from '@babylonjs/core/Materials/Textures/internalTexture.js';
import { beforeCreatingTextures } from './create-hook.js';

/** Where `_createTextureBase` takes its `buffer`. */
const BUFFER_AT = 9;

class HiddenBuffer {
  constructor(readonly original: InternalTexture['_buffer']) {}
}

let isHooked = false;

export function hideFromExporters(texture: InternalTexture): void {
  Object.assign(texture, { _buffer: new HiddenBuffer(texture._buffer) });
  if (isHooked) return;
  isHooked = true;
  // A clone, and a texture that is restored after a lost context, load from that buffer.
  beforeCreatingTextures((args) => {
    const buffer = args[BUFFER_AT];
    if (buffer instanceof HiddenBuffer) args[BUFFER_AT] = buffer.original;
  });
}
