import { checkSize } from '@mipwright/core/internal';
import { bytesAt, unsupported } from '../decoded.js';
import { PHOTOMETRIC, TAGS } from './tags.js';

/** The size of each whole-number field type, by TIFF's number for it. */
const FIELD_BYTES: Record<number, number> = { 1: 1, 3: 2, 4: 4, 6: 1, 7: 1, 8: 2, 9: 4, 16: 8 };
const BIG_TIFF = 43;

/** The first picture's tags, by name. A tag that is missing has no values. */
function readDirectory(file: Buffer, isLittle: boolean) {
  function uint(from: Buffer, at: number, size: number): number {
    const bytes = bytesAt(from, at, size);
    if (size === 8) return Number(isLittle ? bytes.readBigUInt64LE() : bytes.readBigUInt64BE());
    return isLittle ? bytes.readUIntLE(0, size) : bytes.readUIntBE(0, size);
  }

  const [word, countBytes] = uint(file, 2, 2) === BIG_TIFF ? [8, 8] : [4, 2];
  const start = uint(file, word, word);
  const entryBytes = 4 + 2 * word;
  const entries = bytesAt(file, start + countBytes, uint(file, start, countBytes) * entryBytes);
  const entryAt = new Map<number, number>();
  // The first of two entries for one tag counts.
  for (let at = entries.length - entryBytes; at >= 0; at -= entryBytes)
    entryAt.set(uint(entries, at, 2), at);

  function fieldOf(name: keyof typeof TAGS) {
    const at = entryAt.get(TAGS[name]);
    if (at === undefined) return { size: 1, bytes: Buffer.alloc(0) };
    const size = FIELD_BYTES[uint(entries, at + 2, 2)];
    if (!size) throw new Error(`its ${name} tag holds no whole numbers`);
    const length = size * uint(entries, at + 4, word);
    const bytes =
      length <= word
        ? bytesAt(entries, at + 4 + word, length)
        : bytesAt(file, uint(entries, at + 4 + word, word), length);
    return { size, bytes };
  }

  function valuesOf(name: keyof typeof TAGS): number[] {
    const { size, bytes } = fieldOf(name);
    return Array.from({ length: bytes.length / size }, (_, i) => uint(bytes, i * size, size));
  }
  return { valuesOf, profile: fieldOf('profile').bytes };
}

export type TiffHeader = ReturnType<typeof readTiffHeader>;

export function readTiffHeader(file: Buffer) {
  const isLittle = file[0] === 0x49;
  const { valuesOf, profile } = readDirectory(file, isLittle);
  const one = (name: keyof typeof TAGS, otherwise: number) => valuesOf(name)[0] ?? otherwise;
  const [width, height] = [one('width', 0), one('height', 0)];
  const samples = one('samples', 1);
  if (width === 0 || height === 0 || samples === 0) throw new Error('its header gives no size');
  checkSize({ width, height });
  if (new Set(valuesOf('bits')).size > 1 || new Set(valuesOf('sampleFormat')).size > 1)
    throw unsupported('a TIFF whose channels differ in depth', 'with 8, 16 or 32 bits for each');

  const isTiled = one('tileWidth', 0) > 0;
  const [offsets, lengths] =
    valuesOf('tileOffsets').length > 0
      ? [valuesOf('tileOffsets'), valuesOf('tileLengths')]
      : [valuesOf('stripOffsets'), valuesOf('stripLengths')];
  return {
    isLittle,
    width,
    height,
    samples,
    bits: one('bits', 1),
    sampleFormat: one('sampleFormat', 1),
    photometric: one('photometric', samples < 3 ? PHOTOMETRIC.grey : PHOTOMETRIC.rgb),
    extraSamples: valuesOf('extraSamples'),
    hasFullChroma: String(valuesOf('chromaSteps')) === '1,1',
    colorMap: valuesOf('colorMap'),
    profile: profile.length > 0 ? profile : undefined,
    orientation: one('orientation', 1),
    compression: one('compression', 1),
    predictor: one('predictor', 1),
    fillOrder: one('fillOrder', 1),
    isPlanar: samples > 1 && one('planar', 1) === 2,
    isTiled,
    blockWidth: isTiled ? one('tileWidth', 0) : width,
    blockHeight: isTiled
      ? one('tileHeight', 0)
      : Math.min(one('rowsPerStrip', 0) || height, height),
    /** The strips or tiles, still compressed. */
    blocks: lengths.map((length, i) => bytesAt(file, offsets[i], length)),
  };
}
