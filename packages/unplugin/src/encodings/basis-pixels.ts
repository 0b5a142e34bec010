import { type MipLevel, MipmapError } from '@mipwright/core';
import { basisModule, type Size, withObject } from './basis.js';

const DEFAULT_CHANNEL = -1;

function undecodable(what: string): MipmapError {
  return new MipmapError(
    'invalid-file',
    `The file is damaged: ${what} cannot be transcoded. Download or bake it again.`,
  );
}

/** The levels of a `uastc` or `etc1s` file as RGBA8, level 0 first, rows in the file's order. */
export async function basisLevels(file: Uint8Array, sizes: Size[]): Promise<MipLevel[]> {
  const basis = await basisModule();
  const rgba8 = basis.transcoder_texture_format.cTFRGBA32.value;
  return withObject(new basis.KTX2File(file), (ktx2) => {
    if (!ktx2.isValid() || !ktx2.startTranscoding()) throw undecodable('its header');
    return sizes.map(({ width, height }, level) => {
      const data = new Uint8Array(width * height * 4);
      if (!ktx2.transcodeImage(data, level, 0, 0, rgba8, 0, DEFAULT_CHANNEL, DEFAULT_CHANNEL)) {
        throw undecodable(`level ${level}`);
      }
      return { width, height, depth: 1, data };
    });
  });
}
