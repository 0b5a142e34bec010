// GLU's argument checks, in GLU's order, and its choices of size and filter. The engine does the
// rest.
import { MipmapError } from '../errors.js';
import { halvesExactly, plainMeans } from '../pipeline/resampling/plain-mean.js';
import { type FilterName, plainRecipe } from '../pipeline/resampling/recipe.js';
import { resample } from '../pipeline/resampling/resample.js';
import { toLevel } from '../pipeline/resampling/rows.js';
import { formatsOf, TYPES, toBytes } from '../pixels/formats.js';
import { type Raster, rasterOfLevel, rasterOver } from '../raster.js';
import {
  chainSizes,
  checkLimits,
  checkSize,
  halved,
  longestSide,
  mapSides,
  sameSize,
  toPowerOfTwo,
} from '../sizes/plan.js';
import type { Size } from '../types.js';
import { formatOfEnum, GL, GLU, typeOfEnum } from './enums.js';
import { type GluHost, type GluTexture, layoutOf } from './host.js';
import { internalFormatOf } from './internal-formats.js';
import { fromSixteenBits, toSixteenBits } from './sixteen-bits.js';

export type Pixels = ArrayBufferView | ArrayBuffer;

/** Which levels the ...MipmapLevels functions are given and are to upload. */
export interface LevelRange {
  level: number;
  base: number;
  max: number;
}

const CODES: Record<string, number | undefined> = {
  'too-large': GLU.OUT_OF_MEMORY,
  'out-of-memory': GLU.OUT_OF_MEMORY,
  unsupported: GLU.INVALID_OPERATION,
};

/** Turns the engine's refusals into GLU's codes. */
export function asErrorCode(call: () => number): number {
  try {
    return call();
  } catch (error) {
    if (error instanceof MipmapError) return CODES[error.code] ?? GLU.INVALID_VALUE;
    throw error;
  }
}

function isLegalRange(size: Size, { level, base, max }: LevelRange): boolean {
  const last = level + chainSizes(size).length - 1;
  const ordered = base >= 0 && level <= base && base <= max && max <= last;
  return (
    [level, base, max].every(Number.isInteger) &&
    ordered &&
    sameSize(
      size,
      mapSides(size, (side) => toPowerOfTwo(side)),
    )
  );
}

/** `undefined` if not even one texel fits. */
function fittingSize(host: GluHost, texture: GluTexture): Size | undefined {
  let size = mapSides(texture, (side) => toPowerOfTwo(side));
  const limit = host.maxTextureSize;
  if (/^1\.0\b/.test(host.glVersion ?? ''))
    return mapSides(size, (side) => Math.min(side, toPowerOfTwo(limit, 'down')));
  while (longestSide(size) > limit || !(host.fits?.({ ...texture, ...size }) ?? true)) {
    if (longestSide(size) === 1) return undefined;
    size = halved(size);
  }
  return size;
}

function rescaled(source: Raster, size: Size, filter: FilterName): Raster {
  if (sameSize(source, size)) return source;
  const flatHalving =
    source.depth === 1 && source.width > 1 && source.height > 1 && halvesExactly(source, size);
  const [level] = flatHalving
    ? plainMeans(source, [size])
    : resample(source, [size], { ...plainRecipe(source, source), filter });
  return rasterOfLevel(level, source);
}

export function buildTexture(
  host: GluHost,
  dimensions: 1 | 2 | 3,
  texture: GluTexture,
  data: Pixels,
  range?: LevelRange,
): number {
  const format = formatOfEnum(texture.format);
  const type = typeOfEnum(texture.type);
  if (!format || !type || (dimensions > 1 && !internalFormatOf(texture.internalFormat)))
    return GLU.INVALID_ENUM;
  if (!formatsOf(type).includes(format)) return GLU.INVALID_OPERATION;
  if (!(Math.min(texture.width, texture.height, texture.depth) >= 1)) return GLU.INVALID_VALUE;
  if (type === 'bitmap' && dimensions === 3) return GLU.INVALID_ENUM;
  const given = checkSize(texture);
  if (range && !isLegalRange(given, range)) return GLU.INVALID_VALUE;

  let source = rasterOver(
    toBytes(data),
    given,
    { format, type },
    layoutOf(host, 'unpack', dimensions === 3),
  );
  const widened = dimensions === 1 || type === 'bitmap';
  const upload = { ...texture, type: widened ? GL.UNSIGNED_SHORT : TYPES[type].gl };
  const size = range ? given : fittingSize(host, upload);
  if (!size) return GLU.OUT_OF_MEMORY;
  checkLimits(size, 'Level 0', 'Lower maxTextureSize.');
  if (widened) source = toSixteenBits(source);
  source = rescaled(source, size, dimensions === 2 && !widened ? 'box' : 'glu');

  const { level = 0, base = 0, max = Number.POSITIVE_INFINITY } = range ?? {};
  const levels = [
    toLevel(source, true),
    ...plainMeans(source, chainSizes(size, max - level + 1).slice(1), true),
  ];
  levels.forEach((pixels, i) => {
    if (level + i >= base) host.texImage({ ...upload, ...pixels, level: level + i });
  });
  return GL.NO_ERROR;
}

export interface ScaledImage {
  width: number;
  height: number;
  type: number;
  data: Pixels;
}

export function scaleImage(
  host: GluHost,
  glFormat: number,
  from: ScaledImage,
  to: ScaledImage,
): number {
  const sides = [from.width, from.height, to.width, to.height];
  if (sides.includes(0)) return GL.NO_ERROR;
  if (sides.some((side) => side < 0)) return GLU.INVALID_VALUE;
  const format = glFormat === GL.STENCIL_INDEX ? 'color_index' : formatOfEnum(glFormat);
  const [typeIn, typeOut] = [typeOfEnum(from.type), typeOfEnum(to.type)];
  if (!format || !typeIn || !typeOut) return GLU.INVALID_ENUM;
  if (!formatsOf(typeIn).includes(format) || !formatsOf(typeOut).includes(format))
    return GLU.INVALID_OPERATION;

  const [sizeIn, sizeOut] = [checkSize(from), checkSize(to)];
  const source = rasterOver(
    toBytes(from.data),
    sizeIn,
    { format, type: typeIn },
    layoutOf(host, 'unpack', false),
  );
  const target = rasterOver(
    toBytes(to.data),
    sizeOut,
    { format, type: typeOut },
    layoutOf(host, 'pack', false),
  );
  fromSixteenBits(rescaled(toSixteenBits(source), sizeOut, 'glu'), target);
  return GL.NO_ERROR;
}
