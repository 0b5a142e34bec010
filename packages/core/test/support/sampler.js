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

const SCREEN = 96;
const ANGLE = (17 * Math.PI) / 180;

function blur(values, sigma) {
  const reach = Math.ceil(2.5 * sigma);
  const along = (from, step) =>
    from.map((_, at) => {
      const position = step === 1 ? at % SCREEN : Math.floor(at / SCREEN);
      let [sum, total] = [0, 0];
      for (let d = Math.max(-reach, -position); d <= reach && position + d < SCREEN; d++) {
        const weight = Math.exp((-d * d) / (2 * sigma * sigma));
        sum += weight * from[at + d * step];
        total += weight;
      }
      return sum / total;
    });
  return along(along(values, 1), SCREEN);
}

const sumOf = (values) => values.reduce((sum, value) => sum + value, 0);
const blurredSize = (values, sigma) => Math.sqrt(sumOf(blur(values, sigma).map((v) => v * v)));

/** A screen of values, each from a function of where a point of its pixel lies in the texture. */
function screenOf(cardPixels, shift, valueAt) {
  const [cos, sin] = [Math.cos(ANGLE) / cardPixels, Math.sin(ANGLE) / cardPixels];
  const wrapped = (value) => value - Math.floor(value);
  return Float32Array.from({ length: SCREEN * SCREEN }, (_, at) => {
    const [left, top] = [(at % SCREEN) + shift, Math.floor(at / SCREEN)];
    const uAt = (x, y) => wrapped((left + x) * cos - (top + y) * sin + 0.41);
    const vAt = (x, y) => wrapped((left + x) * sin + (top + y) * cos + 0.27);
    return valueAt(uAt, vAt);
  });
}

/** What level 0 draws, as shares of `side` x `side` cells. */
function maskOf(image, side, cutoff, repeats) {
  const alpha = alphaOf(image);
  const fine = 2 * image.width;
  const mask = new Float32Array(side * side);
  for (let y = 0; y < fine; y++) {
    for (let x = 0; x < fine; x++) {
      if (sampleBilinear(alpha, (x + 0.5) / fine, (y + 0.5) / fine, repeats) < cutoff) continue;
      mask[Math.floor((y * side) / fine) * side + Math.floor((x * side) / fine)] +=
        (side / fine) ** 2;
    }
  }
  return mask;
}

function halve(mask, side) {
  return new Float32Array((side * side) / 4).map((_, i) => {
    const at = 2 * side * Math.floor((2 * i) / side) + 2 * (i % (side / 2));
    return (mask[at] + mask[at + 1] + mask[at + side] + mask[at + side + 1]) / 4;
  });
}

/**
 * A field of turned, alpha-tested cards of a square image. Gives a function that scores a chain with
 * the cards so many pixels wide, against supersampled level 0.
 */
export function cardField(image, { cutoff = 0.5, repeats = false } = {}) {
  const masks = { [image.width]: maskOf(image, image.width, cutoff, repeats) };
  for (let side = image.width; side > 1; side /= 2) masks[side / 2] = halve(masks[side], side);
  const truths = {};
  const truthOf = (cardPixels, shift) => {
    const side = Math.min(image.width, 2 ** Math.ceil(Math.log2(6 * cardPixels)));
    const meanOverPixel = (uAt, vAt) => {
      let sum = 0;
      for (let i = 0; i < 100; i++) {
        const [x, y] = [((i % 10) + 0.5) / 10, (Math.floor(i / 10) + 0.5) / 10];
        sum += masks[side][Math.floor(vAt(x, y) * side) * side + Math.floor(uAt(x, y) * side)];
      }
      return sum / 100;
    };
    truths[[cardPixels, shift]] ??= screenOf(cardPixels, shift, meanOverPixel);
    return truths[[cardPixels, shift]];
  };

  return ({ levels }) => {
    const planes = levels.map(alphaOf);
    return (cardPixels, isInside = () => true) => {
      const lod = Math.log2(image.width / cardPixels);
      const [error, moved] = [0, 0.5].map((shift) => {
        const truth = truthOf(cardPixels, shift);
        const passes = (uAt, vAt) =>
          sampleTrilinear(planes, uAt(0.5, 0.5), vAt(0.5, 0.5), lod, repeats) >= cutoff;
        return screenOf(cardPixels, shift, passes).map((drawn, at) => drawn - truth[at]);
      });
      const inside = screenOf(cardPixels, 0, (uAt, vAt) => isInside(uAt(0.5, 0.5), vAt(0.5, 0.5)));
      const sumInside = (values) => sumOf(values.map((value, at) => value * inside[at]));
      return {
        percent: Math.abs((100 * sumInside(error)) / sumInside(truthOf(cardPixels, 0))),
        blurred: blurredSize(error, 2),
        flicker: blurredSize(
          error.map((value, at) => value - moved[at]),
          1,
        ),
      };
    };
  };
}
