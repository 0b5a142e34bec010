import {
  byteOfField,
  bytesAt,
  type Decoded,
  type Decoding,
  makeOpaqueIfInvisible,
} from '../decoded.js';
import { applyProfile } from '../tiff/profile.js';
import { type BmpHeader, readBmpHeader } from './header.js';

const [END_OF_ROW, END_OF_IMAGE, SKIP] = [0, 1, 2];
/** Run lengths may skip texels, but a few bytes that claim more than this are damage. */
const MOST_SKIPPED_TEXELS = 2 ** 24;

/** Index `i` of those packed from `at` on. */
function indexAt(bytes: Buffer, at: number, i: number, bits: number): number {
  const bit = i * bits;
  return (bytes[at + (bit >> 3)] >> (8 - bits - (bit & 7))) & ((1 << bits) - 1);
}

/** One byte for each index, without padding. A skipped texel has index 0. */
function expandRuns({ pixels, width, height, bits }: BmpHeader): Buffer {
  if (width * height > 128 * pixels.length + MOST_SKIPPED_TEXELS)
    throw new Error('the pixels end early');
  const indices = Buffer.alloc(width * height);
  const put = (index: number) => {
    if (x < width) indices[y * width + x] = index;
    x++;
  };
  let [x, y, at] = [0, 0, 0];
  // The closing marks may be missing once the last row is full.
  while (y < height - 1 || (y === height - 1 && x < width)) {
    if (at + 2 > pixels.length) throw new Error('the pixels end early');
    const count = pixels[at++];
    const code = pixels[at++];
    if (count > 0) {
      for (let i = 0; i < count; i++) put(indexAt(pixels, at - 1, i % (8 / bits), bits));
    } else if (code === END_OF_IMAGE) {
      break;
    } else if (code === END_OF_ROW) {
      [x, y] = [0, y + 1];
    } else if (code === SKIP) {
      const [right, up] = bytesAt(pixels, at, 2);
      [x, y, at] = [x + right, y + up, at + 2];
    } else {
      const { length } = bytesAt(pixels, at, Math.ceil((code * bits) / 8));
      for (let i = 0; i < code; i++) put(indexAt(pixels, at, i, bits));
      at += length + (length % 2);
    }
  }
  return indices;
}

/** Turns the stored row at `at` into RGBA at `to`. */
type RowReader = (stored: Buffer, at: number, rgba: Uint8Array, to: number) => void;

function paletteReader({ width, palette, entryBytes }: BmpHeader, bits: number): RowReader {
  return (stored, at, rgba, to) => {
    for (let x = 0; x < width; x++, to += 4) {
      const entry = indexAt(stored, at, x, bits) * entryBytes;
      if (entry + 3 > palette.length) throw new Error('a colour is not in its palette');
      rgba[to] = palette[entry + 2];
      rgba[to + 1] = palette[entry + 1];
      rgba[to + 2] = palette[entry];
      rgba[to + 3] = 255;
    }
  };
}

function fieldReader({ width, bits, masks }: BmpHeader): RowReader {
  const texelBytes = bits / 8;
  const fields = masks.map((mask, channel) => {
    const shift = mask === 0 ? 0 : 31 - Math.clz32(mask & -mask);
    const fieldBits = 32 - Math.clz32(mask >>> shift);
    // The top 16 bits of a wider field decide its byte.
    const kept = Math.min(fieldBits, 16);
    const bytes =
      mask === 0
        ? Uint8Array.of(channel === 3 ? 255 : 0)
        : Uint8Array.from({ length: 2 ** kept }, (_, value) => byteOfField(value, kept));
    return { mask, shift: shift + fieldBits - kept, bytes };
  });
  return (stored, at, rgba, to) => {
    for (let x = 0; x < width; x++, at += texelBytes) {
      const texel = stored.readUIntLE(at, texelBytes);
      for (const { mask, shift, bytes } of fields) rgba[to++] = bytes[(texel & mask) >>> shift];
    }
  };
}

/** Some programs put alpha in the byte that a 32-bit file declares unused. Browsers ignore it. */
function hasUndeclaredAlpha({ bits, masks }: BmpHeader, stored: Buffer): boolean {
  if (bits !== 32 || masks.some((mask) => mask >>> 24 !== 0)) return false;
  for (let i = 3; i < stored.length; i += 4) if (stored[i] !== stored[3]) return true;
  return false;
}

export async function decodeBmp(file: Buffer, { isColor, warn }: Decoding): Promise<Decoded> {
  const header = readBmpHeader(file);
  const { width, height, hasRuns, fromBottom, profile } = header;
  const bits = hasRuns ? 8 : header.bits;
  const stride = hasRuns ? width : 4 * Math.ceil((width * bits) / 32);
  // The last row may go without its padding.
  const length = stride * (height - 1) + Math.ceil((width * bits) / 8);
  const stored = hasRuns ? expandRuns(header) : bytesAt(header.pixels, 0, length);
  const read = bits > 8 ? fieldReader(header) : paletteReader(header, bits);
  const data = new Uint8Array(4 * width * height);
  for (let y = 0; y < height; y++)
    read(stored, y * stride, data, 4 * width * (fromBottom ? height - 1 - y : y));
  makeOpaqueIfInvisible(data);
  if (hasUndeclaredAlpha(header, stored)) {
    warn(
      'The BMP declares no alpha, so its fourth channel is left out. If that is alpha, export ' +
        'it as PNG or TGA.',
    );
  }
  const image = { data, width, height, type: 'unsigned_byte' } as const;
  return isColor && profile ? applyProfile(image, profile) : image;
}
