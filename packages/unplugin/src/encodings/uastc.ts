import { writeKtx2Container } from '@mipwright/core/internal';
import { createDefaultContainer, KHR_DF_MODEL_UASTC, read } from 'ktx-parse';
import type { NodeBasisEncoder } from 'ktx2-encoder';
import type { EncodeJob } from './index.js';
import { rgba8Levels } from './rgba8.js';
import { zstdCompressor } from './zstd.js';

const LONGEST_SIDE = 16384;
const BLOCK_SIDE = 4;
/**
 * The encoder refuses 12 Mtexels. Blocks are coded alone, so bands of whole block rows can be
 * joined.
 */
const TEXELS_IN_BAND = 1 << 18;
const UASTC_CHANNELS = { rgb: 0, rgba: 3 };

let encoder: Promise<NodeBasisEncoder> | undefined;

/**
 * The encoder narrates every call, with no switch for it, to the console.log that it finds on
 * starting.
 */
async function startQuietEncoder(): Promise<NodeBasisEncoder> {
  const started = new (await import('ktx2-encoder')).NodeBasisEncoder();
  const { log } = console;
  console.log = Object.assign((...args: unknown[]) => log(...args), { bind: () => () => {} });
  try {
    await started.init();
  } finally {
    console.log = log;
  }
  return started;
}

async function encodeBlocks(
  data: Uint8Array,
  width: number,
  height: number,
  isPerceptual: boolean,
): Promise<Uint8Array> {
  encoder ??= startQuietEncoder();
  const file = await (await encoder).encode(data, {
    isUASTC: true,
    isPerceptual,
    generateMipmap: false,
    needSupercompression: false,
    imageDecoder: async () => ({ data, width, height }),
  });
  return read(file).levels[0].levelData;
}

export async function encodeUastc({ chain, warn }: EncodeJob): Promise<Uint8Array> {
  if (chain.width % BLOCK_SIDE || chain.height % BLOCK_SIDE) {
    warn(
      'GPUs take compressed textures only with sides that are multiples of 4, and this is ' +
        `${chain.width}x${chain.height}. Leave resize at its default, or use another encode.`,
    );
  }
  const levels = rgba8Levels(chain, 'uastc', LONGEST_SIDE);
  const encoded: Uint8Array[] = [];
  for (const { data, width, height } of levels) {
    const bandHeight = Math.floor(TEXELS_IN_BAND / width / BLOCK_SIDE) * BLOCK_SIDE;
    const bands: Uint8Array[] = [];
    for (let y = 0; y < height; y += bandHeight) {
      const rows = Math.min(bandHeight, height - y);
      bands.push(
        await encodeBlocks(
          data.subarray(y * width * 4, (y + rows) * width * 4),
          width,
          rows,
          chain.colorSpace !== 'linear',
        ),
      );
    }
    encoded.push(Buffer.concat(bands));
  }

  const isOpaque = levels.every(({ data }) => data.every((byte, i) => byte === 255 || i % 4 < 3));
  const container = createDefaultContainer();
  const [descriptor] = container.dataFormatDescriptor;
  descriptor.colorModel = KHR_DF_MODEL_UASTC;
  descriptor.texelBlockDimension = [BLOCK_SIDE - 1, BLOCK_SIDE - 1, 0, 0];
  descriptor.bytesPlane[0] = 16;
  const channelType = UASTC_CHANNELS[isOpaque ? 'rgb' : 'rgba'];
  descriptor.samples = [
    {
      bitOffset: 0,
      bitLength: 127,
      channelType,
      samplePosition: [0, 0, 0, 0],
      sampleLower: 0,
      sampleUpper: 0xffffffff,
    },
  ];
  return writeKtx2Container(container, chain, encoded, await zstdCompressor());
}
