import { readFile, stat } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { type MipChain, type MipLevel, MipmapError } from '@mipwright/core';
import { convertPixels, TYPES } from '@mipwright/core/internal';
import sharp from 'sharp';
import { bufferOf } from '../../buffers.js';
import { writeAtomically } from '../../files.js';
import { authorshipOf, SHEET_MARK } from '../authorship.js';

const GAP = 4;
/** A PNG's signature and IHDR chunk. */
const PNG_HEADER_BYTES = 33;

/**
 * A level's first slice as RGBA8. Wide types hold linear light, which is encoded for the screen.
 */
function viewable({ format, type, colorSpace }: MipChain, level: MipLevel): Buffer {
  const image = { ...level, depth: 1, format, type };
  if (colorSpace !== 'linear' || TYPES[type].bits <= 8) {
    return bufferOf(convertPixels(image, { format: 'rgba', type: 'unsigned_byte' }).data);
  }
  const encode = (light: number) =>
    light > 0.0031308 ? 1.055 * light ** (1 / 2.4) - 0.055 : 12.92 * light;
  const { data } = convertPixels(image, { format: 'rgba', type: 'float' });
  return Buffer.from(
    new Uint8ClampedArray(data.map((value, i) => 255 * (i % 4 < 3 ? encode(value) : value))).buffer,
  );
}

/** A PNG of all the levels, upright: level 0 on the left, the others stacked beside it. */
async function drawSheet(chain: MipChain): Promise<Uint8Array> {
  const [base, ...smaller] = chain.levels;
  const width = base.width + (smaller.length > 0 ? GAP + smaller[0].width : 0);
  const height = Math.max(
    base.height,
    smaller.reduce((sum, level) => sum + level.height + GAP, -GAP),
  );
  const sheet = Buffer.alloc(width * height * 4);
  let top = 0;
  for (const level of chain.levels) {
    const pixels = viewable(chain, level);
    const left = level === base ? 0 : base.width + GAP;
    for (let y = 0; y < level.height; y++) {
      const row = top + (chain.flipY ? level.height - 1 - y : y);
      pixels.copy(sheet, (row * width + left) * 4, y * level.width * 4, (y + 1) * level.width * 4);
    }
    if (level !== base) top += level.height + GAP;
  }
  return sharp(sheet, { raw: { width, height, channels: 4 }, limitInputPixels: false })
    .png()
    .toBuffer();
}

function withMark(png: Uint8Array): Uint8Array[] {
  const chunk = Buffer.from(`\0\0\0\0tEXt${SHEET_MARK}\0\0\0\0`, 'latin1');
  chunk.writeUInt32BE(SHEET_MARK.length, 0);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return [png.subarray(0, PNG_HEADER_BYTES), chunk, png.subarray(PNG_HEADER_BYTES)];
}

/** Replaces an earlier sheet, and nothing else: any other PNG may be somebody's source. */
export async function writeSheet(file: string, chain: MipChain): Promise<void> {
  const png = await drawSheet(chain);
  const authorship = await authorshipOf(file);
  // The first release left its sheets unmarked.
  const isSame = async () =>
    (await stat(file)).size === png.length && (await readFile(file)).equals(png);
  if (authorship !== 'nothing' && authorship !== 'sheet' && !(await isSame())) {
    throw new MipmapError(
      'invalid-file',
      `--sheet would overwrite ${file}, which is not marked as a sheet. ` +
        'Give another name, or delete it first.',
    );
  }
  await writeAtomically(file, withMark(png));
}
