// The parts of an image that are built alone: the cells of a grid, layers or faces.
import { MipmapError } from '../errors.js';
import type { MipmapOptions } from '../options/schema.js';
import type { Size } from '../types.js';

export interface Cells {
  size: Size;
  /** Of each cell's first texel, in the order of the layers. */
  origins: [x: number, y: number, z: number][];
}

const MOST_CELLS = 65536;
/** Where a horizontal cross of 4x3 cells holds +x -x +y -y +z -z. */
const CROSS = [6, 4, 1, 9, 5, 7];

function refusal(message: string): MipmapError {
  return new MipmapError('invalid-option', message);
}

function cellsOfGrid({ width, height, depth }: Size, columns: number, rows: number): Cells {
  const name = `tiles=${columns},${rows}`;
  if (depth > 1) throw refusal(`${name} is for one flat image, and this has ${depth} slices.`);
  if (width % columns || height % rows) {
    throw refusal(
      `${name} does not divide ${width}x${height} evenly. Give the number of columns and of rows, ` +
        'and crop any margin.',
    );
  }
  if (columns * rows > MOST_CELLS) {
    throw refusal(`${name} is over 65,536 cells. Give the number of cells, not their size.`);
  }
  const size = { width: width / columns, height: height / rows, depth: 1 };
  const origins: Cells['origins'] = [];
  for (let y = 0; y < height; y += size.height) {
    for (let x = 0; x < width; x += size.width) origins.push([x, y, 0]);
  }
  return { size, origins };
}

function facesOf({ size, origins }: Cells, isCross: boolean): Cells {
  if (!isCross && origins.length !== 6) {
    throw refusal(
      `layout=cube needs 6 faces, not ${origins.length}. Give six images, or a sheet with ` +
        'tiles=6,1 or, for a horizontal cross, tiles=4,3.',
    );
  }
  if (size.width !== size.height) {
    throw refusal(`layout=cube needs square faces, and these are ${size.width}x${size.height}.`);
  }
  return { size, origins: isCross ? CROSS.map((cell) => origins[cell]) : origins };
}

export function cellsOf(image: Size, { tiles, layout = 'volume' }: MipmapOptions): Cells {
  const { width, height, depth } = image;
  if (!tiles && layout === 'volume')
    return { size: { width, height, depth }, origins: [[0, 0, 0]] };
  const cells: Cells = tiles
    ? cellsOfGrid(image, ...tiles)
    : {
        size: { width, height, depth: 1 },
        origins: Array.from({ length: depth }, (_, z) => [0, 0, z]),
      };
  return layout === 'cube' ? facesOf(cells, String(tiles) === '4,3') : cells;
}
