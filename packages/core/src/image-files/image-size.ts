import { identify } from './identify.js';

type Sides = [width: number, height: number];

function jpegSides(view: DataView): Sides | undefined {
  for (let at = 2; view.getUint8(at) === 0xff; ) {
    const marker = view.getUint8(at + 1);
    const isFrame = marker >> 4 === 0xc && marker !== 0xc4 && marker !== 0xc8 && marker !== 0xcc;
    if (isFrame) return [view.getUint16(at + 7), view.getUint16(at + 5)];
    at += marker === 0xff ? 1 : 2 + view.getUint16(at + 2);
  }
  return undefined;
}

function webpSides(view: DataView): Sides {
  const word = (at: number) => view.getUint32(at, true);
  const variant = String.fromCharCode(view.getUint8(15));
  if (variant === 'X') return [(word(23) >>> 8) + 1, (word(26) >>> 8) + 1];
  if (variant === 'L') return [(word(21) & 0x3fff) + 1, ((word(21) >> 14) & 0x3fff) + 1];
  return [word(26) & 0x3fff, (word(26) >> 16) & 0x3fff];
}

function sidesOf(bytes: Uint8Array): Sides | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  switch (identify(bytes)) {
    case 'png':
      return [view.getUint32(16), view.getUint32(20)];
    case 'gif':
      return [view.getUint16(6, true), view.getUint16(8, true)];
    case 'bmp':
      // The oldest header has 16-bit sides.
      if (bytes[14] === 12) return [view.getUint16(18, true), view.getUint16(20, true)];
      return [Math.abs(view.getInt32(18, true)), Math.abs(view.getInt32(22, true))];
    case 'jpeg':
      return jpegSides(view);
    case 'webp':
      return webpSides(view);
    default:
      return undefined;
  }
}

/**
 * The size that a file's header claims, so that a huge one is refused before a decoder allocates
 * for it.
 */
export function imageSizeOf(bytes: Uint8Array): { width: number; height: number } | undefined {
  try {
    const sides = sidesOf(bytes);
    return sides && { width: sides[0], height: sides[1] };
  } catch {
    // The header is cut short, which the decoder will report.
    return undefined;
  }
}
