import { writeKtx2Container } from '@mipwright/core/internal';
import { KHR_DF_MODEL_UASTC, read } from 'ktx-parse';
import {
  BLOCK_SIDE,
  basisEncoder,
  blockContainer,
  LONGEST_SIDE,
  warnOfPartBlocks,
} from './basis.js';
import type { EncodeJob } from './index.js';
import { rgba8Levels } from './rgba8.js';
import { zstdCompressor } from './zstd.js';

const BLOCK_BYTES = 16;
/**
 * The encoder refuses 12 Mtexels. Blocks are coded alone, so bands of whole block rows can be
 * joined.
 */
const TEXELS_IN_BAND = 1 << 18;
const UASTC_CHANNELS = { rgb: 0, rgba: 3 };

async function encodeBlocks(
  data: Uint8Array,
  width: number,
  height: number,
  isPerceptual: boolean,
): Promise<Uint8Array> {
  const file = await (await basisEncoder()).encode(data, {
    isUASTC: true,
    isPerceptual,
    generateMipmap: false,
    needSupercompression: false,
    imageDecoder: async () => ({ data, width, height }),
  });
  return read(file).levels[0].levelData;
}

export async function encodeUastc({ chain, warn }: EncodeJob): Promise<Uint8Array> {
  warnOfPartBlocks(chain, warn);
  const levels = rgba8Levels(chain, 'uastc', LONGEST_SIDE);
  const encoded: Uint8Array[] = [];
  for (const { data, width, height, depth } of levels) {
    const bandHeight = Math.floor(TEXELS_IN_BAND / width / BLOCK_SIDE) * BLOCK_SIDE;
    const bands: Uint8Array[] = [];
    for (let top = 0; top < height * depth; top += height) {
      for (let y = 0; y < height; y += bandHeight) {
        const rows = Math.min(bandHeight, height - y);
        const band = data.subarray((top + y) * width * 4, (top + y + rows) * width * 4);
        bands.push(await encodeBlocks(band, width, rows, chain.colorSpace !== 'linear'));
      }
    }
    encoded.push(Buffer.concat(bands));
  }

  const isOpaque = levels.every(({ data }) => data.every((byte, i) => byte === 255 || i % 4 < 3));
  const channelType = UASTC_CHANNELS[isOpaque ? 'rgb' : 'rgba'];
  const container = blockContainer(KHR_DF_MODEL_UASTC, BLOCK_BYTES, [channelType]);
  return writeKtx2Container(container, chain, encoded, await zstdCompressor());
}
