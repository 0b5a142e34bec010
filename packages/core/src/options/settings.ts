import { MipmapError } from '../errors.js';
import {
  checkTexelFormat,
  FORMATS,
  formatsOf,
  hasColor,
  keepsSrgb,
  type TexelFormat,
} from '../pixels/formats.js';
import type { ColorSpace, Wrap, WrapMode } from '../types.js';
import type { MipmapOptions } from './schema.js';

/** How a normal map stores its vectors. */
export interface NormalCoding {
  /** As 0..1, rather than -1..1. */
  isBiased: boolean;
  lacksZ: boolean;
}

/** Options with the preset and the defaults filled in. */
export type Settings = Required<Omit<MipmapOptions, 'preset' | 'normalMap' | SizeOption>> & {
  outputColorSpace: ColorSpace;
  /** Of the whole source, for building a part of it. */
  normalCoding?: NormalCoding;
};

type SizeOption = 'resize' | 'maxSize' | 'minSize' | 'levels' | 'tiles' | 'layout';

const FOLIAGE_MIN_SIZE = 8;

/** The options that decide a chain's sizes, with their defaults. */
export function sizeSettings(options: MipmapOptions) {
  const { preset, tiles, layout = 'volume' } = options;
  const isSheet = tiles !== undefined && layout === 'volume';
  return {
    resize: options.resize ?? (isSheet || preset === 'sprite' ? 'none' : 'nearest'),
    minSize: options.minSize ?? (preset === 'foliage' ? FOLIAGE_MIN_SIZE : 1),
    /** The preset's `minSize` guards each picture of a sheet. A given one measures the level. */
    measuresCells: options.minSize === undefined,
    /** Of a chain that has layers. */
    layout: layout === 'volume' ? undefined : layout,
    /** Of a chain that stays a grid. */
    tiles: isSheet ? tiles : undefined,
  };
}

function presetOf(
  options: MipmapOptions,
  tag: ColorSpace | undefined,
): NonNullable<MipmapOptions['preset']> {
  if (options.preset) return options.preset;
  if (options.normal) return 'normal';
  return tag && tag !== 'linear' && !options.normalMap ? 'color' : 'data';
}

/**
 * The colour space that input tagged `tag` is taken to be in. A decoder applies profiles unless it
 * is linear.
 */
export function inputColorSpace(options: MipmapOptions, tag: ColorSpace | undefined): ColorSpace {
  if (options.colorSpace) return options.colorSpace;
  const preset = presetOf(options, tag);
  return options.normal || preset === 'data' || preset === 'normal' ? 'linear' : (tag ?? 'srgb');
}

export function resolveSettings(
  options: MipmapOptions,
  input: TexelFormat,
  tag: ColorSpace | undefined,
): Settings {
  const preset = presetOf(options, tag);
  const type = options.type ?? (input.type === 'bitmap' ? 'unsigned_byte' : input.type);
  const legal = formatsOf(type);
  const format = options.format ?? (legal.includes(input.format) ? input.format : legal[0]);
  checkTexelFormat({ format, type }, 'invalid-option');

  // Depths, indices and alpha are numbers, whatever the preset.
  const colorSpace =
    hasColor(input.format) && hasColor(format) ? inputColorSpace(options, tag) : 'linear';
  const normal = options.normal ?? preset === 'normal';
  if (normal && colorSpace !== 'linear') {
    throw new MipmapError(
      'invalid-option',
      `Normals are not colour: leave colorSpace ${colorSpace} out, or set normal to false.`,
    );
  }
  if (normal && !/rg|bgr/.test(FORMATS[input.format].channels)) {
    throw new MipmapError(
      'invalid-option',
      `Format ${input.format} cannot hold normals. Pass rg, rgb or rgba pixels, or use the data preset.`,
    );
  }
  const isCutout = preset === 'cutout' || preset === 'foliage';
  const bleeds = isCutout || preset === 'sprite';
  const { alpha = preset === 'color' || bleeds ? 'weighted' : 'independent' } = options;
  const isCube = options.layout === 'cube';
  return {
    format,
    type,
    colorSpace,
    outputColorSpace: keepsSrgb(type) ? colorSpace : 'linear',
    normal,
    filter: options.filter ?? 'box',
    wrap: isCube ? 'clamp' : (options.wrap ?? 'clamp'),
    // Linear values are stored as they are, so the two products are one.
    alpha: alpha === 'premultiplied-srgb' && colorSpace === 'linear' ? 'premultiplied' : alpha,
    premultiply: options.premultiply ?? false,
    alphaTest: options.alphaTest ?? (isCutout && 0.5),
    coverage: options.coverage ?? (preset === 'foliage' ? 'drawn' : 'texels'),
    bleed: options.bleed ?? bleeds,
    normalScale: options.normalScale ?? 1,
    roughnessFactor: options.roughnessFactor ?? 1,
    keepBorder: options.keepBorder ?? false,
    dither: options.dither ?? false,
    flipY: !isCube && (options.flipY ?? false),
    shareBase: options.shareBase ?? false,
  };
}

/** `axis` is 0 for x, 1 for y and 2 for z. */
export function wrapOfAxis(wrap: Wrap, axis: number): WrapMode {
  return typeof wrap === 'string' ? wrap : (wrap[axis] ?? 'clamp');
}
