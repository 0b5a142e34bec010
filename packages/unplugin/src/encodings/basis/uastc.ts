import { writeKtx2Container } from '@mipwright/core/internal';
import { KHR_DF_MODEL_UASTC } from 'ktx-parse';
import { ConcurrencyLimit, THREADS } from '../../concurrency.js';
import type { Band, BandEncoder, EncoderInput } from '../encoder-input.js';
import { rgba8Levels } from '../rgba8.js';
import { zstdCompressor } from '../zstd.js';
import { BLOCK_SIDE, blockContainer, warnOfPartBlocks } from './module.js';
import encodeBand from './uastc-band.js';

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

/** Bands are copied to the threads, so only enough to keep them busy are sent at a time. */
async function encodeLevels(levels: Level[], isPerceptual: boolean, inPool: BandEncoder) {
  const isSmall = levels[0].data.length <= 4 * TEXELS_IN_BAND;
  const limit = new ConcurrencyLimit(isSmall ? 1 : 2 * THREADS);
  const encode = (band: Band) =>
    limit.run(() =>
      isSmall ? encodeBand(band) : inPool({ ...band, data: new Uint8Array(band.data) }),
    );
  return Promise.all(
    levels.map(async (level) =>
      Buffer.concat(await Promise.all([...bandsOf(level, isPerceptual)].map(encode))),
    ),
  );
}

export async function encodeUastc(input: EncoderInput): Promise<Uint8Array> {
  const { chain, warn, encodeBand: inPool } = input;
  warnOfPartBlocks(chain, warn);
  const levels = rgba8Levels(chain, 'uastc');
  const encoded = await encodeLevels(levels, chain.colorSpace !== 'linear', inPool);

  const isOpaque = levels.every(({ data }) => data.every((byte, i) => byte === 255 || i % 4 < 3));
  const channelType = UASTC_CHANNELS[isOpaque ? 'rgb' : 'rgba'];
  const container = blockContainer(KHR_DF_MODEL_UASTC, BLOCK_BYTES, [channelType]);
  return writeKtx2Container(container, chain, encoded, await zstdCompressor());
}
