import { type MipLevel, MipmapError } from '@mipwright/core';
import { basisModule, withObject } from './module.js';

const DEFAULT_CHANNEL = -1;

function undecodable(what: string): MipmapError {
  return new MipmapError(
    'invalid-file',
    `The file is damaged: ${what} cannot be transcoded. Download or bake it again.`,
  );
}

/** The levels of a `uastc` or `etc1s` file as RGBA8, level 0 first, rows in the file's order. */
export async function basisLevels(
  file: Uint8Array,
  sizes: Omit<MipLevel, 'data'>[],
  isCube: boolean,
): Promise<MipLevel[]> {
  const basis = await basisModule();
  const rgba8 = basis.transcoder_texture_format.cTFRGBA32.value;
  return withObject(new basis.KTX2File(file), (ktx2) => {
    if (!ktx2.isValid() || !ktx2.startTranscoding()) throw undecodable('its header');
    return sizes.map(({ width, height, depth }, level) => {
      const data = new Uint8Array(width * height * depth * 4);
      for (let i = 0; i < depth; i++) {
        const image = data.subarray(i * width * height * 4, (i + 1) * width * height * 4);
        const [layer, face] = isCube ? [0, i] : [i, 0];
        if (
          !ktx2.transcodeImage(
            image,
            level,
            layer,
            face,
            rgba8,
            0,
            DEFAULT_CHANNEL,
            DEFAULT_CHANNEL,
          )
        ) {
          throw undecodable(`level ${level}`);
        }
      }
      return { width, height, depth, data };
    });
  });
}
