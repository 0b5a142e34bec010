// `inspect --compare`: what each encoding makes of one image.
import { type MipChain, MipmapError } from '@mipwright/core';
import { convertPixels } from '@mipwright/core/internal';
import { bakeBytes } from '../../baking/bake-bytes.js';
import { gpuBytesAsBc7, gpuBytesOfBlocks, gpuBytesOfChain } from '../../baking/gpu-memory.js';
import type { BakeInput } from '../../baking/input.js';
import { showBytes, showSize } from '../../baking/report.js';
import { AUTO, ENCODINGS } from '../../encodings/index.js';
import { readBaked } from './read-baked.js';
import { tableLines } from './table.js';

const EXACT = [AUTO, 'source', 'ktx2'] as const;
const LOSSY = ['webp', 'etc1s', 'uastc'] as const;
const HEADINGS = ['encode', 'download', 'of source', 'GPU memory', 'worst level'];

function rgbaOf({ levels, format, type }: MipChain, index: number, flipY = false) {
  return convertPixels({ ...levels[index], format, type }, { format: 'rgba', type: 'float', flipY })
    .data;
}

/** In decibels, over red, green and blue, and alpha if the image has any. */
function psnrOf(right: ArrayLike<number>, got: ArrayLike<number>): number {
  let squares = 0;
  let channels = 3;
  for (let i = 0; i < right.length; i++) {
    squares += (right[i] - got[i]) ** 2;
    if (i % 4 === 3 && right[i] < 1) channels = 4;
  }
  return 10 * Math.log10(((right.length / 4) * channels) / squares);
}

function worstLevel(right: MipChain, got: MipChain): string {
  const flips = got.flipY !== right.flipY;
  const psnrs = right.levels.map((_, i) => psnrOf(rgbaOf(right, i), rgbaOf(got, i, flips)));
  const worst = Math.min(...psnrs);
  if (worst === Number.POSITIVE_INFINITY) return 'exact';
  return `${worst.toFixed(1)} dB at ${showSize(right.levels[psnrs.indexOf(worst)])}`;
}

/** A table with a row for each encoding. One that does not apply says why. */
export async function compareEncodings(input: BakeInput): Promise<string> {
  const { quality, ...options } = input.options;
  const sourceBytes = input.images.reduce((sum, image) => sum + image.length, 0);
  const bake = (more: BakeInput['options']) =>
    bakeBytes({ ...input, options: { ...options, ...more } });
  const exact = await readBaked((await bake({ encode: 'ktx2' })).bytes);
  const isBytes = exact.type === 'unsigned_byte';
  const exactBytes = isBytes
    ? exact
    : await readBaked((await bake({ encode: 'ktx2', type: 'unsigned_byte' })).bytes);

  const rows = [HEADINGS];
  for (const encode of [...EXACT, ...LOSSY]) {
    try {
      const takesQuality = encode !== AUTO && ENCODINGS[encode].takesQuality;
      const { bytes, info } = await bake({ encode, ...(takesQuality && { quality }) });
      const chain = await readBaked(bytes);
      const losesBits = chain.type !== exact.type;
      const notes = [
        losesBits && 'after reducing to 8 bits',
        encode === 'etc1s' && `${showBytes(gpuBytesAsBc7(chain.levels))} on a GPU without ETC`,
      ];
      rows.push([
        encode === AUTO ? `${AUTO} (${info.encode})` : encode,
        showBytes(bytes.length),
        (bytes.length / sourceBytes).toFixed(2),
        showBytes(
          chain.isCompressed ? gpuBytesOfBlocks(bytes, chain.levels) : gpuBytesOfChain(chain),
        ),
        worstLevel(losesBits ? exactBytes : exact, chain),
        notes.filter(Boolean).join('; '),
      ]);
    } catch (error) {
      if (!(error instanceof MipmapError)) throw error;
      rows.push([encode, error.message]);
    }
  }
  const title = `${showSize(exact)} ${exact.format} ${exact.type}, from ${showBytes(sourceBytes)}`;
  return [title, ...tableLines(rows)].join('\n');
}
