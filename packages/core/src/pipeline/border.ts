import type { Settings } from '../options/settings.js';
import { createLevel, cropped, type Raster, rasterOfLevel } from '../raster.js';
import { sameSize } from '../sizes/plan.js';
import type { MipLevel, Size } from '../types.js';
import { filterLevels } from './levels.js';
import type { Recipe } from './resampling/recipe.js';
import { copyRaster } from './resampling/rows.js';

/** Along which axes a part of the ring keeps only the two ends. */
type Part = { x: boolean; y: boolean };

/** The top and bottom rows, the left and right columns, and last the corners. */
const PARTS: Part[] = [
  { x: false, y: true },
  { x: true, y: false },
  { x: true, y: true },
];

function sizeOfPart({ width, height }: Size, { x, y }: Part): Size {
  return {
    width: x ? Math.min(width, 2) : width,
    height: y ? Math.min(height, 2) : height,
    depth: 1,
  };
}

/** Each row, column or corner of a part, in the image and in a picture of that part alone. */
function* piecesOf(image: Raster, alone: Raster, { x, y }: Part): Generator<[Raster, Raster]> {
  const size = { width: x ? 1 : image.width, height: y ? 1 : image.height, depth: 1 };
  for (let row = 0; row < alone.height; row += size.height) {
    for (let column = 0; column < alone.width; column += size.width) {
      const inImage = [column * (image.width - 1), row * (image.height - 1), 0];
      yield [cropped(image, inImage, size), cropped(alone, [column, row, 0], size)];
    }
  }
}

/** Replaces each level's outer ring by the source's, filtered along the edge only. */
export function keepBorder(
  levels: MipLevel[],
  source: Raster,
  settings: Settings,
  conversion: Recipe,
): void {
  for (const part of PARTS) {
    const ring = rasterOfLevel(createLevel(sizeOfPart(source, part), source), source);
    for (const [from, to] of piecesOf(source, ring, part)) copyRaster(from, to);
    for (const level of levels) {
      if (sameSize(level, source)) continue;
      const [reduced] = filterLevels(ring, [sizeOfPart(level, part)], settings, conversion);
      const [image, alone] = [level, reduced].map((each) => rasterOfLevel(each, conversion.output));
      for (const [to, from] of piecesOf(image, alone, part)) copyRaster(from, to);
    }
  }
}
