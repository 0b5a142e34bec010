import { type MipChain, readMipmaps } from '@mipwright/core';
import { headerOfFile } from '@mipwright/core/internal';
import { basisLevels } from '../../encodings/basis/transcode.js';
import { decodeImage } from '../../image-files/index.js';

/** The pixels of any file that we bake. Compressed blocks are transcoded to RGBA8. */
export async function readBaked(file: Uint8Array): Promise<MipChain & { isCompressed?: true }> {
  const header = await headerOfFile(file);
  if (header?.coding !== 'uastc' && header?.coding !== 'etc1s') {
    return readMipmaps(file, { decodeImage });
  }
  const levels = await basisLevels(file, header.levels, header.info.layout === 'cube');
  return { ...header.info, format: 'rgba', levels, isCompressed: true };
}
