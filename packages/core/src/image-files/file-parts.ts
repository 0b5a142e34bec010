// What the strippers of PNG, JPEG and WebP have in common.

export interface KeptParts {
  /** End to end, these are the stripped file. */
  parts: Uint8Array[];
  /** From its TIFF header on. */
  exif?: Uint8Array;
  /** The file ends where more pixels might have followed, and so do the parts. */
  mayBeCut?: boolean;
}

/** Throws if the file is cut short or malformed. */
export type Stripper = (file: Uint8Array, keepProfile: boolean) => KeptParts;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function textAt(bytes: Uint8Array, at: number, length: number): string {
  return String.fromCharCode(...bytes.subarray(at, at + length));
}

export function bytesOfText(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

/** Like `subarray`, but throws where that would give less. */
export function bytesAt(bytes: Uint8Array, at: number, length: number): Uint8Array {
  if (at + length > bytes.length) throw new Error('it ends early');
  return bytes.subarray(at, at + length);
}
