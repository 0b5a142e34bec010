// What the decoders of all formats have in common.
import { MipmapError, type PixelImage } from '@mipwright/core';

export interface Decoding {
  /** The pixels are colour, so a profile applies. */
  isColor: boolean;
  warn(message: string): void;
}

/** Upright RGBA, tightly packed. */
export interface Decoded extends PixelImage {
  height: number;
  type: NonNullable<PixelImage['type']>;
  /** Colour is stored multiplied by alpha. */
  premultiplied?: boolean;
  /** The format is always premultiplied by its rules, yet tools store straight alpha in it too. */
  mayBeStraight?: boolean;
}

/** Any error but a `MipmapError` says that the file is damaged. */
export type Decoder = (file: Buffer, decoding: Decoding) => Decoded | Promise<Decoded>;

/** The error for a valid file of a kind that we cannot decode. */
export function unsupported(what: string, instead: string): MipmapError {
  return new MipmapError(
    'unsupported',
    `It is ${what}, which is not supported. Export it ${instead}.`,
  );
}

/** Like `subarray`, but throws where that would give less. */
export function bytesAt(file: Buffer, at: number, length: number): Buffer {
  if (!(at >= 0 && length >= 0 && at + length <= file.length)) throw new Error('it ends early');
  return file.subarray(at, at + length);
}

export function makeOpaqueIfUniform(rgba: Uint8Array): void {
  for (let i = 3; i < rgba.length; i += 4) if (rgba[i] !== rgba[3]) return;
  for (let i = 3; i < rgba.length; i += 4) rgba[i] = 255;
}

/** Many programs write zeros where they mean to have no alpha. */
export function makeOpaqueIfInvisible(rgba: Uint8Array): void {
  if (rgba[3] === 0) makeOpaqueIfUniform(rgba);
}

/** Widens a field by repeating its bits, as GPUs do, or rounds a wider one. */
export function byteOfField(value: number, bits: number): number {
  if (bits > 8) return Math.round((value * 255) / (2 ** bits - 1));
  let byte = 0;
  for (let shift = 8 - bits; shift > -bits; shift -= bits)
    byte |= shift >= 0 ? value << shift : value >> -shift;
  return byte;
}
