import { checkSize } from '@mipwright/core/internal';
import {
  byteOfField,
  bytesAt,
  type Decoded,
  makeOpaqueIfInvisible,
  makeOpaqueIfUniform,
  unsupported,
} from './decoded.js';
import { placementOf } from './placement.js';

const HEADER_BYTES = 18;
const EXTENSION_BYTES = 495;
const SIGNATURE = 'TRUEVISION-XFILE.\0';
const [MAPPED, TRUE_COLOR, GREY, RUN_LENGTHS] = [1, 2, 3, 8];
const [NO_ALPHA, STRAIGHT, PREMULTIPLIED] = [0, 3, 4];
const FIVE_BITS = Uint8Array.from({ length: 32 }, (_, value) => byteOfField(value, 5));

/** TGA has no signature, so this asks whether the header makes sense. */
export function looksLikeTga(bytes: Uint8Array): boolean {
  const kinds = bytes[1] === 1 ? [MAPPED, TRUE_COLOR, GREY] : [TRUE_COLOR, GREY];
  return (
    bytes.length >= HEADER_BYTES &&
    bytes[1] <= 1 &&
    kinds.includes(bytes[2] & ~RUN_LENGTHS) &&
    [8, 15, 16, 24, 32].includes(bytes[16])
  );
}

/** Turns the stored texel at `at` into RGBA at `to`. */
type TexelReader = (stored: Buffer, at: number, rgba: Uint8Array, to: number) => void;

const readGrey: TexelReader = (stored, at, rgba, to) => {
  rgba[to] = rgba[to + 1] = rgba[to + 2] = stored[at];
  rgba[to + 3] = 255;
};

const readGreyAlpha: TexelReader = (stored, at, rgba, to) => {
  readGrey(stored, at, rgba, to);
  rgba[to + 3] = stored[at + 1];
};

function colorReader(bits: number, hasAlpha: boolean): TexelReader {
  if (bits === 8) return readGrey;
  if (bits === 15 || bits === 16) {
    return (stored, at, rgba, to) => {
      const word = stored[at] | (stored[at + 1] << 8);
      rgba[to] = FIVE_BITS[(word >> 10) & 31];
      rgba[to + 1] = FIVE_BITS[(word >> 5) & 31];
      rgba[to + 2] = FIVE_BITS[word & 31];
      rgba[to + 3] = hasAlpha && word < 0x8000 ? 0 : 255;
    };
  }
  if (bits !== 24 && bits !== 32) throw new Error(`its colours have ${bits} bits`);
  return (stored, at, rgba, to) => {
    rgba[to] = stored[at + 2];
    rgba[to + 1] = stored[at + 1];
    rgba[to + 2] = stored[at];
    rgba[to + 3] = hasAlpha ? stored[at + 3] : 255;
  };
}

function mappedReader(file: Buffer, map: Buffer, hasAlpha: boolean): TexelReader {
  const firstIndex = file.readUInt16LE(3);
  const entryBytes = Math.ceil(file[7] / 8);
  const indexBytes = Math.ceil(file[16] / 8);
  const readEntry = colorReader(file[7], hasAlpha);
  return (stored, at, rgba, to) => {
    const entry = (stored.readUIntLE(at, indexBytes) - firstIndex) * entryBytes;
    if (entry < 0 || entry >= map.length) throw new Error('a colour is not in its colour map');
    readEntry(map, entry, rgba, to);
  };
}

function expandRuns(file: Buffer, at: number, length: number, texelBytes: number) {
  // A packet holds at most 128 texels.
  bytesAt(file, at, Math.ceil(length / 128));
  const stored = Buffer.alloc(length);
  for (let to = 0; to < length; ) {
    const end = Math.min(length, to + ((file[at] & 0x7f) + 1) * texelBytes);
    const packetBytes = file[at++] & 0x80 ? texelBytes : end - to;
    if (!(at + packetBytes <= file.length)) throw new Error('the pixels end early');
    for (let i = 0; to < end; i++) stored[to++] = file[at + (i % packetBytes)];
    at += packetBytes;
  }
  return { stored, end: at };
}

/** What the extension area, if there is one, says that alpha means. */
function alphaKindOf(file: Buffer, endOfPixels: number): number | undefined {
  const footer = file.length - SIGNATURE.length - 8;
  if (footer >= endOfPixels && file.toString('latin1', footer + 8) === SIGNATURE) {
    const extension = file.readUInt32LE(footer);
    return extension === 0 ? undefined : file[extension + EXTENSION_BYTES - 1];
  }
  if (endOfPixels + 2 <= file.length && file.readUInt16LE(endOfPixels) === EXTENSION_BYTES)
    throw new Error('its footer is missing');
  return undefined;
}

export function sizeOfTga(file: Buffer): { width: number; height: number } {
  return checkSize({ width: file.readUInt16LE(12), height: file.readUInt16LE(14) });
}

export function decodeTga(file: Buffer): Decoded {
  const size = sizeOfTga(file);
  const [kind, texelBits, flags] = [file[2] & ~RUN_LENGTHS, file[16], file[17]];
  if (flags & 0xc0) throw unsupported('a TGA with interleaved rows', 'as a plain TGA or as PNG');
  if (kind !== TRUE_COLOR && texelBits !== 8 && texelBits !== 16)
    throw unsupported(`a grey or mapped TGA of ${texelBits} bits`, 'as a true-colour TGA or PNG');

  const mapStart = HEADER_BYTES + file[0];
  const map = bytesAt(file, mapStart, file[1] * file.readUInt16LE(5) * Math.ceil(file[7] / 8));
  const start = mapStart + map.length;
  const texelBytes = Math.ceil(texelBits / 8);
  const length = size.width * size.height * texelBytes;
  const { stored, end } =
    file[2] & RUN_LENGTHS
      ? expandRuns(file, start, length, texelBytes)
      : { stored: bytesAt(file, start, length), end: start + length };

  const colorBits = kind === MAPPED ? file[7] : texelBits;
  const alphaKind = alphaKindOf(file, end);
  const declaresAlpha = (flags & 15) > 0;
  const isJunk = alphaKind !== undefined && alphaKind > NO_ALPHA && alphaKind < STRAIGHT;
  const hasAlpha = (colorBits === 32 || (colorBits === 16 && declaresAlpha)) && !isJunk;
  let read = kind === MAPPED ? mappedReader(file, map, hasAlpha) : colorReader(colorBits, hasAlpha);
  if (kind === GREY && texelBits === 16) read = readGreyAlpha;

  const order = { fromRight: (flags & 0x10) !== 0, fromBottom: (flags & 0x20) === 0 };
  const { width, height, first, step, lineStep } = placementOf(size.width, size.height, order);
  const data = new Uint8Array(4 * width * height);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += texelBytes)
      read(stored, at, data, first + y * lineStep + x * step);
  }
  // Programs that have no use for a 16-bit colour's top bit leave it clear.
  if (hasAlpha && kind !== GREY && (!declaresAlpha || colorBits === 16))
    makeOpaqueIfInvisible(data);
  // Some programs, such as Corel's, say "no alpha" of every file. Alpha that varies is real.
  if (hasAlpha && kind !== GREY && alphaKind === NO_ALPHA) makeOpaqueIfUniform(data);
  return { data, width, height, type: 'unsigned_byte', premultiplied: alphaKind === PREMULTIPLIED };
}
