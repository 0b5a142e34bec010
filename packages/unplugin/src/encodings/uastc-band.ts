import { read } from 'ktx-parse';
import { basisEncoder } from './basis.js';

/** Whole rows of blocks, as RGBA8. */
export interface Band {
  data: Uint8Array;
  width: number;
  height: number;
  isPerceptual: boolean;
}

export type BandEncoder = (band: Band) => Promise<Uint8Array>;

/** The band's UASTC blocks. It is also the task of the threads that share an image. */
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
