import sharp from 'sharp';

/**
 * What an element shows on screen: a list of [r, g, b] for each area, given as shares [left, top,
 * right, bottom].
 */
export async function pixelsOf(locator, ...areas) {
  const style = 'figcaption { visibility: hidden; }';
  const { data, info } = await sharp(await locator.screenshot({ style }))
    .removeAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  return areas.map(([left, top, right, bottom]) => {
    const pixels = [];
    for (let y = Math.round(top * info.height); y < Math.round(bottom * info.height); y++) {
      for (let x = Math.round(left * info.width); x < Math.round(right * info.width); x++) {
        const at = (y * info.width + x) * 3;
        pixels.push([data[at], data[at + 1], data[at + 2]]);
      }
    }
    return pixels;
  });
}

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export const shareOf = (pixels, matches) => pixels.filter(matches).length / pixels.length;

export const meanColor = (pixels) =>
  [0, 1, 2].map((channel) => mean(pixels.map((pixel) => pixel[channel])));

/** The mean step in green from one pixel to the next: 0 when flat, high when sharp or aliased. */
export const roughness = (pixels) =>
  mean(pixels.slice(1).map((pixel, i) => Math.abs(pixel[1] - pixels[i][1])));

/** The mean distance between two pictures of one size, in 8-bit steps. */
export const difference = (a, b) =>
  mean(a.flatMap((pixel, i) => pixel.map((value, c) => Math.abs(value - b[i][c]))));

export const isBrickRed = ([r, g, b]) => r > g * 1.3 && r > b * 1.3;

export const isLeafGreen = ([r, g, b]) => g > r + 8 && g > b + 20;

/** The mean of each run of `length` pixels, which evens out grain. */
export const smoothed = (pixels, length) =>
  Array.from({ length: Math.floor(pixels.length / length) }, (_, i) =>
    meanColor(pixels.slice(i * length, (i + 1) * length)),
  );
