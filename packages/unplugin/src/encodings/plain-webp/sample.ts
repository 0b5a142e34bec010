import type { Rgba8 } from './error.js';

/** A multiple of WebP's 16-texel macroblocks, so that tiles are coded as they are in the image. */
const TILE = 48;
const TILES_A_SIDE = 8;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/**
 * A small mosaic of tiles from all over an image, on which settings can be tried cheaply. A small
 * image is its own sample.
 */
export function sampleOf(image: Rgba8): Rgba8 {
  const [columns, rows] = [Math.floor(image.width / TILE), Math.floor(image.height / TILE)];
  const count = TILES_A_SIDE ** 2;
  if (columns * rows <= count) return image;
  const side = TILES_A_SIDE * TILE;
  const data = new Uint8Array(4 * side * side);
  for (let i = 0; i < count; i++) {
    // A golden-ratio lattice covers the image evenly, and falls in step with no pattern in it.
    const left = TILE * Math.floor(((i * GOLDEN_RATIO) % 1) * columns);
    const top = TILE * Math.floor(((i + 0.5) / count) * rows);
    const to = TILE * (Math.floor(i / TILES_A_SIDE) * side + (i % TILES_A_SIDE));
    for (let y = 0; y < TILE; y++) {
      const from = 4 * ((top + y) * image.width + left);
      data.set(image.data.subarray(from, from + 4 * TILE), 4 * (to + y * side));
    }
  }
  return { data, width: side, height: side, seamsEvery: TILE };
}
