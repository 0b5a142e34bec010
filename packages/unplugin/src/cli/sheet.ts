import type { MipChain, MipLevel } from '@mipwright/core';
import { convertPixels, TYPES } from '@mipwright/core/internal';
import sharp from 'sharp';
import { bufferOf } from '../buffers.js';

const GAP = 4;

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
export async function drawSheet(chain: MipChain): Promise<Uint8Array> {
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
