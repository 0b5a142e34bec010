const SAMPLES = 1024;
/** Steps by these shares of the width and height cover an image evenly, and match no pattern. */
const STEP_X = 0.7548776662;
const STEP_Y = 0.569840291;

/**
 * Whether 8-bit pixels are tangent-space normals: nearly all of about unit length and facing out,
 * with no lean overall, and tilted both ways along x or y. A flat map is not, since it could as
 * well be lilac. Texels that are black or clear are taken for an atlas's unused space.
 */
export function isNormalMap(
  { data, width, height }: { data: ArrayLike<number>; width: number; height: number },
  channels: number,
): boolean {
  if (channels < 3) return false;
  let used = 0;
  let unit = 0;
  let sumX = 0;
  let sumY = 0;
  let sumOfSquares = 0;
  for (let i = 0; i < SAMPLES; i++) {
    const row = Math.floor(((i * STEP_Y) % 1) * height);
    const at = (row * width + Math.floor(((i * STEP_X) % 1) * width)) * channels;
    const isBlack = data[at] + data[at + 1] + data[at + 2] < 12;
    if (isBlack || (channels > 3 && data[at + 3] === 0)) continue;
    used++;
    const [x, y, z] = [0, 1, 2].map((channel) => data[at + channel] / 127.5 - 1);
    if (z < -0.1 || Math.abs(Math.hypot(x, y, z) - 1) > 0.2) continue;
    unit++;
    sumX += x;
    sumY += y;
    sumOfSquares += x * x + y * y;
  }
  if (unit < SAMPLES / 16 || unit < 0.8 * used) return false;
  const lean = Math.hypot(sumX, sumY) / unit;
  const spread = Math.sqrt(sumOfSquares / unit - lean * lean);
  return spread > 0.004 && lean < Math.min(0.25, 0.02 + spread);
}
