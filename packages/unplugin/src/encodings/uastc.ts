import { writeKtx2Container } from '@mipwright/core/internal';
import { KHR_DF_MODEL_UASTC } from 'ktx-parse';
import { encodeBandInPool, THREADS } from '../baking/pool.js';
import { Turns } from '../baking/turns.js';
import { BLOCK_SIDE, blockContainer, LONGEST_SIDE, warnOfPartBlocks } from './basis.js';
import type { EncodeJob } from './index.js';
import { rgba8Levels } from './rgba8.js';
import encodeBand, { type Band, type BandEncoder } from './uastc-band.js';
import { zstdCompressor } from './zstd.js';

type Level = ReturnType<typeof rgba8Levels>[number];

const BLOCK_BYTES = 16;
/** Blocks are coded alone, so bands of whole block rows can be shared among threads, and joined. */
const TEXELS_IN_BAND = 1 << 16;
const UASTC_CHANNELS = { rgb: 0, rgba: 3 };

function* bandsOf({ data, width, height, depth }: Level, isPerceptual: boolean): Generator<Band> {
  const bandHeight = Math.floor(TEXELS_IN_BAND / width / BLOCK_SIDE) * BLOCK_SIDE;
  for (let top = 0; top < height * depth; top += height) {
    for (let y = 0; y < height; y += bandHeight) {
      const rows = Math.min(bandHeight, height - y);
      const band = data.subarray((top + y) * width * 4, (top + y + rows) * width * 4);
      yield { data: band, width, height: rows, isPerceptual };
    }
  }
}

/** Keeps every thread fed, without a second copy of the whole image on its way to them. */
async function encodeLevels(levels: Level[], isPerceptual: boolean, elsewhere: BandEncoder) {
  const isSmall = levels[0].data.length <= 4 * TEXELS_IN_BAND;
  const turns = new Turns(isSmall ? 1 : 2 * THREADS);
  const encode = (band: Band) =>
    turns.take(() =>
      isSmall ? encodeBand(band) : elsewhere({ ...band, data: new Uint8Array(band.data) }),
    );
  return Promise.all(
    levels.map(async (level) =>
      Buffer.concat(await Promise.all([...bandsOf(level, isPerceptual)].map(encode))),
    ),
  );
}

export async function encodeUastc(job: EncodeJob): Promise<Uint8Array> {
  const { chain, warn, encodeBand: elsewhere = encodeBandInPool } = job;
  warnOfPartBlocks(chain, warn);
  const levels = rgba8Levels(chain, 'uastc', LONGEST_SIDE);
  const encoded = await encodeLevels(levels, chain.colorSpace !== 'linear', elsewhere);

  const isOpaque = levels.every(({ data }) => data.every((byte, i) => byte === 255 || i % 4 < 3));
  const channelType = UASTC_CHANNELS[isOpaque ? 'rgb' : 'rgba'];
  const container = blockContainer(KHR_DF_MODEL_UASTC, BLOCK_BYTES, [channelType]);
  return writeKtx2Container(container, chain, encoded, await zstdCompressor());
}
