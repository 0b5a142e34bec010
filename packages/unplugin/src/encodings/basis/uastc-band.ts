import { read } from 'ktx-parse';
import type { Band } from '../encoder-input.js';
import { basisEncoder } from './module.js';

/** The band's UASTC blocks. The band pool's threads run this function. */
export default async function encodeBand({
  data,
  width,
  height,
  isPerceptual,
}: Band): Promise<Uint8Array> {
  const file = await (await basisEncoder()).encode(data, {
    isUASTC: true,
    isPerceptual,
    generateMipmap: false,
    needSupercompression: false,
    imageDecoder: async () => ({ data, width, height }),
  });
  return new Uint8Array(read(file).levels[0].levelData);
}
