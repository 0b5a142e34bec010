import type { MipmapOptions } from '@mipwright/core';

/** The values of each menu, the default first. */
export const MENUS = {
  scene: ['floor', 'bumps', 'grove', 'fence', 'sprites'],
  preset: ['color', 'cutout', 'normal', 'data'],
  filter: ['box', 'triangle', 'mitchell', 'kaiser', 'lanczos', 'min', 'max'],
  wrap: ['clamp', 'repeat', 'mirror'],
  alpha: ['weighted', 'independent'],
  resize: ['nearest', 'up', 'down', 'none'],
  maxSize: ['none', '2048', '1024', '512', '256', '128', '64'],
  type: [
    'unsigned_byte',
    'half_float',
    'unsigned_short_5_6_5',
    'unsigned_short_4_4_4_4',
    'unsigned_short_5_5_5_1',
  ],
} as const;

export const SWITCHES = ['alphaTest', 'bleed', 'normal', 'dither'] as const;

/**
 * What the controls say. The cutoff is the material's on both sides, and mipwright's if `alphaTest`
 * is on.
 */
export type Settings = { [Name in keyof typeof MENUS]: (typeof MENUS)[Name][number] } & {
  [Name in (typeof SWITCHES)[number]]: boolean;
} & { cutoff: number };

/** The controls that a preset moves. */
export function presetSettings(preset: Settings['preset']) {
  return {
    preset,
    alpha: preset === 'color' || preset === 'cutout' ? 'weighted' : 'independent',
    alphaTest: preset === 'cutout',
    bleed: preset === 'cutout',
    normal: preset === 'normal',
  } satisfies Partial<Settings>;
}

export function settingsWith(changes: Partial<Settings>): Settings {
  return {
    scene: 'floor',
    filter: 'box',
    wrap: 'clamp',
    resize: 'nearest',
    maxSize: 'none',
    type: 'unsigned_byte',
    dither: false,
    cutoff: 0.5,
    ...presetSettings(changes.preset ?? 'color'),
    ...changes,
  };
}

export function colorSpaceOf({ preset, normal }: Settings): 'srgb' | 'linear' {
  return normal || preset === 'normal' || preset === 'data' ? 'linear' : 'srgb';
}

function everyOptionOf({ scene, cutoff, alphaTest, maxSize, ...rest }: Settings): MipmapOptions {
  return {
    ...rest,
    alphaTest: alphaTest && cutoff,
    maxSize: maxSize === 'none' ? undefined : Number(maxSize),
  };
}

/** The preset, and only those options that differ from it. */
export function optionsOf(settings: Settings): MipmapOptions {
  const { preset } = settings;
  const implied: Record<string, unknown> = { ...everyOptionOf(settingsWith({ preset })) };
  const changed = Object.entries(everyOptionOf(settings)).filter(
    ([name, value]) => value !== implied[name],
  );
  return { preset, ...Object.fromEntries(changed) };
}
