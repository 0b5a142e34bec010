import type { Decoded, Decoding } from './decoded.js';

/** Divides the colour of a premultiplied image by its alpha, in place. */
export function unpremultiply(image: Decoded, warn: Decoding['warn']): Decoded {
  if (!image.premultiplied) return image;
  const data = image.data as Float32Array;
  const isFloat = image.type === 'float';
  const isSigned = !image.type.startsWith('unsigned');
  const one = isFloat ? 1 : 2 ** (8 * data.BYTES_PER_ELEMENT - Number(isSigned)) - 1;
  let glowing = 0;
  for (let at = 0; at < data.length; at += 4) {
    const alpha = data[at + 3];
    if (alpha === one) continue;
    // Integers may round a little past their alpha.
    const most = isFloat ? (alpha > 0 ? Number.POSITIVE_INFINITY : 0) : alpha + 1;
    if (Math.max(data[at], data[at + 1], data[at + 2]) > most) glowing++;
    if (!(alpha > 0)) continue;
    for (let i = at; i < at + 3; i++) {
      const value = (data[i] * one) / alpha;
      data[i] = isFloat ? value : Math.max(-one, Math.min(one, Math.round(value)));
    }
  }
  if (glowing > 0) {
    const other = image.mayBeStraight ? ', or alpha=independent if it was never multiplied' : '';
    warn(
      `The file's colour is premultiplied, and ${glowing} texels give more light than straight ` +
        `alpha can show. Use alpha=premultiplied to keep it${other}.`,
    );
  }
  return { ...image, premultiplied: false };
}
