// Cuts an image into the parts that are built alone, and puts their levels together again.

import { MipmapError, refusalAbout } from '../errors.js';
import type { MipmapOptions } from '../options/schema.js';
import { type Settings, sizeSettings } from '../options/settings.js';
import { FORMATS } from '../pixels/formats.js';
import {
  createLevel,
  cropped,
  flipped,
  type Raster,
  rasterOfImage,
  rasterOfLevel,
} from '../raster.js';
import { cellsOf } from '../sizes/cells.js';
import type { MipLevel, Size } from '../types.js';
import { buildLevels } from './build-levels.js';
import { filterAcrossEdges } from './cube.js';
import { WIDE_FILTERS } from './resampling/filters.js';
import { copyRaster } from './resampling/rows.js';
import { normalCodingOf } from './resampling/source-checks.js';
import { raiseRoughness } from './roughness/raise.js';
import type { Bumps } from './roughness/surface.js';

/** Flipping reorders a grid's cells, but never layers. */
function cut(image: Raster, options: MipmapOptions, { flipY }: Settings): Raster[] {
  const flip = (raster: Raster) => (flipY ? flipped(raster) : raster);
  const { size, origins } = cellsOf(image, options);
  const { layout } = sizeSettings(options);
  return origins.map((at) =>
    layout ? flip(cropped(image, at, size)) : cropped(flip(image), at, size),
  );
}

function cutNormalMap(
  source: Raster,
  options: MipmapOptions,
  settings: Settings,
): Bumps[] | undefined {
  const { normalMap } = options;
  if (!normalMap) return undefined;
  if (typeof normalMap === 'string' || normalMap instanceof URL) {
    throw new MipmapError(
      'invalid-option',
      'This function reads no files, so normalMap must be pixels. Pass what decodeImage gives.',
    );
  }
  try {
    const normals = rasterOfImage(normalMap);
    if (!/rg|bgr/.test(FORMATS[normals.format].channels)) {
      throw new MipmapError('invalid-image', `Format ${normals.format} cannot hold normals.`);
    }
    if (normals.depth !== source.depth) {
      throw new MipmapError(
        'invalid-image',
        `It needs a layer for each of the image's ${source.depth}, and has ${normals.depth}.`,
      );
    }
    const cells = cut(normals, options, settings);
    const coding = normalCodingOf(cells);
    return cells.map((cell) => ({ normals: cell, coding }));
  } catch (error) {
    throw refusalAbout('normalMap', error);
  }
}

export function buildCells(
  source: Raster,
  sizes: Size[],
  options: MipmapOptions,
  given: Settings,
): MipLevel[] {
  const { layout, tiles } = sizeSettings(options);
  const cells = cut(source, options, given);
  const bumps = cutNormalMap(source, options, given);
  const isWhole = cells.length === 1;
  const settings = { ...given, shareBase: !bumps && (given.shareBase || !isWhole) };
  if (given.normal) settings.normalCoding = normalCodingOf(cells);
  const places = sizes.map((size) => cellsOf(size, { layout, tiles }));
  const cellSizes = places.map(({ size }) => size);

  const readsAcross = layout === 'cube' && WIDE_FILTERS[settings.filter];
  const faces = readsAcross ? filterAcrossEdges(cells, cellSizes, settings) : undefined;
  const buildCell = (index: number) => {
    const levels = faces?.(index) ?? buildLevels(cells[index], cellSizes, settings);
    if (bumps) raiseRoughness(levels, cells[index], bumps[index], settings);
    return levels;
  };
  if (isWhole) return buildCell(0);

  const levels = sizes.map((size) => createLevel(size, settings));
  const targets = levels.map((level) => rasterOfLevel(level, settings));
  for (let index = 0; index < cells.length; index++) {
    for (const [i, part] of buildCell(index).entries()) {
      copyRaster(
        rasterOfLevel(part, settings),
        cropped(targets[i], places[i].origins[index], part),
      );
    }
  }
  return levels;
}
