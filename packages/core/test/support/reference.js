// Resampling from the textbook definitions, in double precision. It shares nothing with the engine.
export const toLinear = (v) => (v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4);
export const toSrgb = (v) => (v <= 0.0031308 ? v * 12.92 : 1.055 * v ** (1 / 2.4) - 0.055);
export const clamp = (v, least = 0, most = 1) => Math.min(Math.max(v, least), most);
export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

const sinc = (x) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

/** I0, by its integral. */
const bessel = (x) =>
  mean(Array.from({ length: 32 }, (_, i) => Math.exp(x * Math.cos(((i + 0.5) * Math.PI) / 32))));

function mitchell(x, B = 1 / 3, C = 1 / 3) {
  if (x < 1)
    return ((12 - 9 * B - 6 * C) * x ** 3 + (-18 + 12 * B + 6 * C) * x ** 2 + (6 - 2 * B)) / 6;
  return (
    ((-B - 6 * C) * x ** 3 +
      (6 * B + 30 * C) * x ** 2 +
      (-12 * B - 48 * C) * x +
      (8 * B + 24 * C)) /
    6
  );
}

const KERNELS = {
  triangle: [1, (x) => 1 - x],
  mitchell: [2, mitchell],
  kaiser: [3, (x) => (sinc(x) * bessel(4 * Math.sqrt(1 - (x / 3) ** 2))) / bessel(4)],
  lanczos: [3, (x) => sinc(x) * sinc(x / 3)],
};

function wrapped(i, size, wrap) {
  if (i >= 0 && i < size) return i;
  if (wrap === 'repeat') return wrapped(i < 0 ? i + size : i - size, size, wrap);
  if (wrap === 'mirror') return wrapped(i < 0 ? -1 - i : 2 * size - 1 - i, size, wrap);
  return clamp(i, 0, size - 1);
}

/** [source index, weight] for one output texel. `glu` is a box at least one source texel wide. */
function tapsOf(out, from, to, filter, wrap) {
  const centre = ((out + 0.5) * from) / to;
  const scale = filter in KERNELS || filter === 'glu' ? Math.max(1, from / to) : from / to;
  const taps = [];
  for (let i = Math.floor(centre - 3 * scale) - 1; i <= centre + 3 * scale + 1; i++) {
    const distance = Math.abs(i + 0.5 - centre) / scale;
    const overlap = Math.min(i + 1, centre + scale / 2) - Math.max(i, centre - scale / 2);
    const [radius, kernel] = KERNELS[filter] ?? [];
    if (kernel ? distance < radius : overlap > 1e-9)
      taps.push([wrapped(i, from, wrap), kernel ? kernel(distance) : overlap]);
  }
  const total = taps.reduce((sum, [, weight]) => sum + weight, 0);
  return taps.map(([i, weight]) => [i, weight / total]);
}

/** Rescales interleaved values, one axis after another. */
export function rescale(values, from, to, filter = 'box', wrap = []) {
  let stride = values.length / (from.width * from.height * from.depth);
  return ['width', 'height', 'depth'].reduce((input, side, axis) => {
    const [n, m, step] = [from[side], to[side], stride];
    stride *= m;
    if (n === m) return input;
    const taps = Array.from({ length: m }, (_, out) => tapsOf(out, n, m, filter, wrap[axis]));
    return Array.from({ length: (input.length / n) * m }, (_, i) => {
      const first = Math.floor(i / (step * m)) * step * n + (i % step);
      const own = taps[Math.floor(i / step) % m];
      if (filter === 'min' || filter === 'max')
        return Math[filter](...own.map(([at]) => input[first + at * step]));
      return own.reduce((sum, [at, weight]) => sum + weight * input[first + at * step], 0);
    });
  }, values);
}

/** Each level from the unrounded one before. */
export function cascade(values, source, sizes, filter, wrap) {
  const levels = [];
  for (const [i, size] of sizes.entries())
    levels.push(rescale(levels[i - 1] ?? values, sizes[i - 1] ?? source, size, filter, wrap));
  return levels;
}
