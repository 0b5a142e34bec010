import type { MipmapOptions } from '@mipwright/core';
import type { MipmapLoaderOptions } from '@mipwright/three-loader';

/** The values of each menu. */
export const MENUS = {
  scene: ['floor', 'bumps', 'metal', 'tiles', 'grove', 'fence', 'sprites', 'decals'],
  preset: ['color', 'foliage', 'cutout', 'normal', 'data'],
  compress: ['false', 'true', 'small'],
  filter: ['box', 'triangle', 'mitchell', 'kaiser', 'lanczos', 'min', 'max'],
  wrap: ['clamp', 'repeat', 'mirror'],
  alpha: ['weighted', 'independent'],
  resize: ['nearest', 'up', 'down', 'none'],
  maxSize: ['none', '2048', '1024', '512', '256', '128', '64'],
  minSize: ['1', '2', '4', '8', '16', '32'],
  type: [
    'unsigned_byte',
    'half_float',
    'unsigned_short_5_6_5',
    'unsigned_short_4_4_4_4',
    'unsigned_short_5_5_5_1',
  ],
  coverage: ['texels', 'drawn', 'adaptive', 'local'],
  layout: ['volume', 'array'],
} as const;

export const SWITCHES = [
  'alphaTest',
  'bleed',
  'keepBorder',
  'normal',
  'normalMap',
  'dither',
] as const;

/**
 * These are the material's in every view. mipwright is told the cutoff if `alphaTest` is on, and
 * the other two if `normalMap` is.
 */
export const SLIDERS = ['cutoff', 'normalScale', 'roughnessFactor'] as const;

/** The normal map of the metal scene, which is what the `normalMap` switch names. */
export const NORMAL_MAP_NAME = 'metal_normal.png';

type Choices = { [Name in keyof typeof MENUS]: (typeof MENUS)[Name][number] };

/** What the controls say. `tiles` is as typed: columns and rows, or nothing. */
export type Settings = Choices &
  Record<(typeof SWITCHES)[number], boolean> &
  Record<(typeof SLIDERS)[number], number> & { tiles: string };

/** The controls that a preset moves. */
export function presetSettings(preset: Settings['preset']) {
  const isCutout = preset === 'cutout' || preset === 'foliage';
  return {
    preset,
    alpha: preset === 'color' || isCutout ? 'weighted' : 'independent',
    alphaTest: isCutout,
    coverage: preset === 'foliage' ? 'drawn' : 'texels',
    minSize: preset === 'foliage' ? '8' : '1',
    bleed: isCutout,
    normal: preset === 'normal',
  } satisfies Partial<Settings>;
}

/** A sheet keeps its size unless told otherwise. */
export function defaultResize({ tiles, layout }: Partial<Settings>): Settings['resize'] {
  return tiles && layout !== 'array' ? 'none' : 'nearest';
}

export function settingsWith(changes: Partial<Settings>): Settings {
  return {
    scene: 'floor',
    compress: 'false',
    filter: 'box',
    wrap: 'clamp',
    resize: defaultResize(changes),
    maxSize: 'none',
    type: 'unsigned_byte',
    tiles: '',
    layout: 'volume',
    keepBorder: false,
    normalMap: false,
    dither: false,
    cutoff: 0.5,
    normalScale: 1,
    roughnessFactor: 1,
    ...presetSettings(changes.preset ?? 'color'),
    ...changes,
  };
}

export function colorSpaceOf({ preset, normal }: Settings): 'srgb' | 'linear' {
  return normal || preset === 'normal' || preset === 'data' ? 'linear' : 'srgb';
}

/** Columns and rows. An image that is no sheet is one cell. */
export function gridOf({ tiles }: Settings): [columns: number, rows: number] {
  if (!tiles) return [1, 1];
  const match = /^(\d+)\s*[,x× ]\s*(\d+)$/.exec(tiles);
  if (!match) throw new Error(`tiles takes columns and rows, as in 4,4, and not "${tiles}".`);
  return [Number(match[1]), Number(match[2])];
}

function everyOptionOf(settings: Settings): MipmapOptions {
  const { scene, cutoff, compress, ...rest } = settings;
  const { alphaTest, maxSize, minSize, tiles, normalMap, normalScale, roughnessFactor } = rest;
  return {
    ...rest,
    alphaTest: alphaTest && cutoff,
    maxSize: maxSize === 'none' ? undefined : Number(maxSize),
    minSize: Number(minSize),
    tiles: tiles ? gridOf(settings) : undefined,
    normalMap: normalMap ? NORMAL_MAP_NAME : undefined,
    normalScale: normalMap ? normalScale : 1,
    roughnessFactor: normalMap ? roughnessFactor : 1,
  };
}

/** The preset, and only those options that differ from it. */
export function optionsOf(settings: Settings): MipmapOptions {
  const { preset } = settings;
  const defaults = settingsWith({ preset, resize: defaultResize(settings) });
  const implied: Record<string, unknown> = { ...everyOptionOf(defaults) };
  const changed = Object.entries(everyOptionOf(settings)).filter(
    ([name, value]) => value !== implied[name],
  );
  return { preset, ...Object.fromEntries(changed) };
}

export function compressionOf(choice: string): boolean | 'small' {
  return choice === 'small' ? choice : choice === 'true';
}

/** What a loader adds to those. Unless told `resize`, it would keep a compressed image's size. */
export function compressOptionsOf({ compress, resize }: Settings): MipmapLoaderOptions {
  return compress === 'false' ? {} : { resize, compress: compressionOf(compress) };
}
