import { bytesOf } from './formats.js';

/** Reverses the rows of each layer of tightly packed pixels. */
export function flipInPlace(pixels: { data: ArrayBufferView; height?: number; depth?: number }) {
  const { data, height = 1, depth = 1 } = pixels;
  const bytes = bytesOf(data);
  const length = bytes.length / (height * depth);
  const row = (y: number) => bytes.subarray(y * length, (y + 1) * length);
  const spare = new Uint8Array(length);
  for (let first = 0; first < height * depth; first += height) {
    for (let top = first, bottom = first + height - 1; top < bottom; top++, bottom--) {
      spare.set(row(top));
      row(top).set(row(bottom));
      row(bottom).set(spare);
    }
  }
}
