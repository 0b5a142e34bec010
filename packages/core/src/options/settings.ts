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

/** Options with the preset and the defaults filled in. */
export type Settings = Required<Omit<MipmapOptions, 'preset' | 'resize' | 'maxSize' | 'levels'>> & {
  outputColorSpace: ColorSpace;
};

function presetOf(
  options: MipmapOptions,
  tag: ColorSpace | undefined,
): NonNullable<MipmapOptions['preset']> {
  if (options.preset) return options.preset;
  if (options.normal) return 'normal';
  return tag && tag !== 'linear' ? 'color' : 'data';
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
  return {
    format,
    type,
    colorSpace,
    outputColorSpace: keepsSrgb(type) ? colorSpace : 'linear',
    normal,
    filter: options.filter ?? 'box',
    wrap: options.wrap ?? 'clamp',
    alpha:
      options.alpha ?? (preset === 'color' || preset === 'cutout' ? 'weighted' : 'independent'),
    premultiply: options.premultiply ?? false,
    alphaTest: options.alphaTest ?? (preset === 'cutout' && 0.5),
    bleed: options.bleed ?? preset === 'cutout',
    dither: options.dither ?? false,
    flipY: options.flipY ?? false,
    shareBase: options.shareBase ?? false,
  };
}

/** `axis` is 0 for x, 1 for y and 2 for z. */
export function wrapOfAxis(wrap: Wrap, axis: number): WrapMode {
  return typeof wrap === 'string' ? wrap : (wrap[axis] ?? 'clamp');
}
