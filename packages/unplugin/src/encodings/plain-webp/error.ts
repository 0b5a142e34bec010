// How far a decoded WebP is from its image, in the terms of what a shader reads from it.

export interface Rgba8 {
  data: Uint8Array;
  width: number;
  height: number;
  /** Of a mosaic: the side of its tiles. The errors along their seams are not the image's. */
  seamsEvery?: number;
}

/** What all the uses of an image ask of it. Each error is the most allowed, as a root mean square. */
export interface WebpDemands {
  /** Over red, green and blue together, in steps of 1/255. */
  colorError?: number;
  /** Of each of red, green and blue that is read as a number, in steps of 1/255. */
  channelErrors: (number | undefined)[];
  /** Between the normals, in degrees. */
  angleError?: number;
  /** Alpha is kept exactly if it is read, and is otherwise left out. */
  readsAlpha: boolean;
  /** No use shows the colour of a texel whose alpha is 0. */
  hidesClearTexels: boolean;
  /** The source file has the right size, so it stays if no WebP is smaller. */
  mayKeepSource: boolean;
}

const SEAM_REACH = 4;
const TILE = 16;
/** A flat tile counts only if some value in it is off by more than this. */
const UNSEEN_ERROR = 2;

/** Between the two unit normals. For small angles that is the angle in radians, squared. */
function squaredDistanceOfNormals(a: Uint8Array, b: Uint8Array, at: number): number {
  let [dot, squaresOfA, squaresOfB] = [0, 0, 0];
  for (let i = at; i < at + 3; i++) {
    dot += (a[i] - 127.5) * (b[i] - 127.5);
    squaresOfA += (a[i] - 127.5) ** 2;
    squaresOfB += (b[i] - 127.5) ** 2;
  }
  return 2 - (2 * dot) / Math.sqrt(squaresOfA * squaresOfB);
}

/** The empty parts of an atlas come out well at any quality, and would hide the errors in the rest. */
function isPadding(right: Uint8Array, got: Uint8Array, rows: number[], rowBytes: number): boolean {
  const [first] = rows;
  for (const row of rows) {
    for (let i = row; i < row + rowBytes; i++) {
      if (i % 4 === 3) continue;
      if (right[i] !== right[first + (i % 4)] || Math.abs(right[i] - got[i]) > UNSEEN_ERROR)
        return false;
    }
  }
  return true;
}

function sumErrors(image: Rgba8, got: Uint8Array, demands: WebpDemands) {
  const { data: right, width, height, seamsEvery } = image;
  const isNearSeam = (at: number) =>
    seamsEvery !== undefined && (at + SEAM_REACH) % seamsEvery < 2 * SEAM_REACH;
  const sums = { texels: 0, channels: [0, 0, 0], normals: 0 };
  for (let top = 0; top < height; top += TILE) {
    for (let left = 0; left < width; left += TILE) {
      const length = Math.min(TILE, height - top);
      const rows = Array.from({ length }, (_, y) => 4 * ((top + y) * width + left));
      const rowBytes = 4 * Math.min(TILE, width - left);
      if (isPadding(right, got, rows, rowBytes)) continue;
      for (const [y, row] of rows.entries()) {
        if (isNearSeam(top + y)) continue;
        for (let at = row; at < row + rowBytes; at += 4) {
          if (isNearSeam(left + (at - row) / 4)) continue;
          if (demands.hidesClearTexels && right[at + 3] === 0) continue;
          sums.texels++;
          for (let c = 0; c < 3; c++) sums.channels[c] += (right[at + c] - got[at + c]) ** 2;
          if (demands.angleError) sums.normals += squaredDistanceOfNormals(right, got, at);
        }
      }
    }
  }
  return sums;
}

export function meetsDemands(image: Rgba8, decoded: Uint8Array, demands: WebpDemands): boolean {
  const { texels, channels, normals } = sumErrors(image, decoded, demands);
  const isWithin = (squares: number, most?: number) =>
    most === undefined || squares <= texels * most ** 2;
  const [red, green, blue] = channels;
  return (
    isWithin((red + green + blue) / 3, demands.colorError) &&
    isWithin(normals * (180 / Math.PI) ** 2, demands.angleError) &&
    channels.every((squares, c) => isWithin(squares, demands.channelErrors[c]))
  );
}
