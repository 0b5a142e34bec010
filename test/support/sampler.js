// A model of what a GPU draws of an alpha-tested texture, and of what it should.

export function alphaOf({ data, width, height }) {
  const values = new Float32Array(width * height);
  for (let i = 0; i < values.length; i++) values[i] = data[4 * i + 3] / 255;
  return { values, width, height };
}

/** `u` and `v` run from 0 to 1. */
export function sampleBilinear({ values, width, height }, u, v, repeats) {
  const hold = (i, side) => (repeats ? (i + side) % side : Math.min(Math.max(i, 0), side - 1));
  const [x, y] = [u * width - 0.5, v * height - 0.5];
  const [left, top] = [Math.floor(x), Math.floor(y)];
  const inRow = (row) => {
    const start = hold(row, height) * width;
    const first = values[start + hold(left, width)];
    return first + (values[start + hold(left + 1, width)] - first) * (x - left);
  };
  const upper = inRow(top);
  return upper + (inRow(top + 1) - upper) * (y - top);
}

export function sampleTrilinear(planes, u, v, lod, repeats) {
  const level = Math.min(lod, planes.length - 1);
  const finer = sampleBilinear(planes[Math.floor(level)], u, v, repeats);
  const coarser = sampleBilinear(planes[Math.ceil(level)], u, v, repeats);
  return finer + (coarser - finer) * (level % 1);
}

/** The mean of a plane over each of `cells` x `cells` squares. */
export function meansOver({ values, width, height }, cells) {
  const means = new Float64Array(cells * cells);
  for (let y = 0; y < height; y++) {
    const row = Math.floor((y * cells) / height) * cells;
    for (let x = 0; x < width; x++) {
      means[row + Math.floor((x * cells) / width)] += values[y * width + x];
    }
  }
  return means.map((sum) => (sum * cells * cells) / (width * height));
}
