import { mix, smoothstep } from './blend.js';

/**
 * A square of value noise, roughly within -1..1, that tiles. The first octave has `cells` cells a
 * side.
 */
export function tilingNoise(size, cells, octaves, random) {
  const field = new Float32Array(size * size);
  for (let octave = 0; octave < octaves; octave++) {
    const side = cells << octave;
    const lattice = Float32Array.from(
      { length: side * side },
      () => random(-1, 1) * 0.62 ** (octave + 1),
    );
    const spans = Array.from({ length: size }, (_, i) => {
      const position = (i * side) / size;
      const cell = Math.floor(position);
      return { cell, next: (cell + 1) % side, share: smoothstep(0, 1, position - cell) };
    });
    for (let y = 0; y < size; y++) {
      const { cell: above, next: below, share: down } = spans[y];
      const row = lattice
        .subarray(0, side)
        .map((_, x) => mix(lattice[above * side + x], lattice[below * side + x], down));
      for (let x = 0; x < size; x++)
        field[y * size + x] += mix(row[spans[x].cell], row[spans[x].next], spans[x].share);
    }
  }
  return field;
}
