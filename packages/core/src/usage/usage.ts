// What a texture is for. Its build options, its GPU format and its encoding all follow from that.
import type { MipmapOptions } from '../options/schema.js';
import { inputColorSpace } from '../options/settings.js';
import type { Wrap } from '../types.js';

export interface Usage {
  kind: 'color' | 'cutout' | 'normal' | 'data';
  /** Alpha is opacity, so the colour of a clear texel is never seen. */
  hasOpacity?: boolean;
  /** The alpha below which a cut-out is discarded. */
  cutoff?: number;
  /** The cutoff is on its grey, as an `alphaMap`'s is, and not on its alpha. */
  isMask?: boolean;
  wrap?: Wrap;
  /** Nobody said, so this is only what the defaults imply. */
  isAssumed?: boolean;
}

export function usageOfOptions(options: MipmapOptions): Usage {
  const { preset, wrap, normal = preset === 'normal' } = options;
  if (normal) return { kind: 'normal', wrap };
  const isLinear = inputColorSpace(options, 'srgb') === 'linear';
  const { alpha = isLinear ? 'independent' : 'weighted' } = options;
  const hasOpacity = alpha === 'weighted';
  if (isLinear) return { kind: 'data', hasOpacity, wrap };
  const { alphaTest = (preset === 'cutout' || preset === 'foliage') && 0.5 } = options;
  if (alphaTest) return { kind: 'cutout', hasOpacity, cutoff: alphaTest, wrap };
  return { kind: 'color', hasOpacity, wrap };
}

/** Asks the options, then the material slot, then the file's record. */
export function resolveUsage(options: MipmapOptions, slot?: Usage, recorded?: Usage): Usage {
  const usage = usageOfOptions(options);
  const isStated = options.preset !== undefined || options.normal !== undefined;
  return isStated ? usage : (slot ?? recorded ?? { ...usage, isAssumed: true });
}

/** Every key is set, so that none of a loader's own options can contradict the usage. */
export function buildOptionsOf({ kind, hasOpacity, cutoff, wrap }: Usage): MipmapOptions {
  return {
    colorSpace: kind === 'color' || kind === 'cutout' ? 'srgb' : 'linear',
    alpha: hasOpacity ? 'weighted' : 'independent',
    normal: kind === 'normal',
    alphaTest: cutoff ?? false,
    bleed: kind === 'cutout' && hasOpacity === true,
    premultiply: false,
    ...(kind === 'cutout' && { coverage: 'adaptive' }),
    ...(wrap && { wrap }),
  };
}

const NEARLY_OPAQUE = 254.5 / 255;

/** For a material that draws where a texel's alpha times `opacity` is at least `alphaCutoff`. */
export function cutoutUsage(alphaCutoff: number, opacity: number): Usage {
  const cutoff = alphaCutoff / opacity;
  const usage = { kind: 'cutout', hasOpacity: true } as const;
  // A cutoff that passes all or nothing leaves no coverage to keep.
  if (!(cutoff > 0 && cutoff <= 1)) return usage;
  return { ...usage, cutoff: cutoff < 1 ? cutoff : NEARLY_OPAQUE };
}

/** For one texture with two uses: what harms neither. */
export function mergeUsages(a: Usage, b: Usage): Usage {
  const both = [a, b];
  const wrap = String(a.wrap) === String(b.wrap) ? a.wrap : undefined;
  const hasOpacity = both.every((use) => use.hasOpacity);
  const cutout = both.find(({ kind }) => kind === 'cutout');
  // Keeping a cut-out's coverage changes alpha, which only an opaque material ignores.
  const keepsCutoff = (use: Usage) =>
    use.kind === 'cutout'
      ? use.cutoff === cutout?.cutoff && use.isMask === cutout?.isMask
      : use.kind === 'color' && !use.hasOpacity && !cutout?.isMask;
  if (cutout && both.every(keepsCutoff)) return { ...cutout, hasOpacity, wrap };
  if (cutout || both.some(({ kind }) => kind === 'color'))
    return { kind: 'color', hasOpacity, wrap };
  return { kind: a.kind === b.kind ? a.kind : 'data', hasOpacity, wrap };
}
