import bricksUrl from '../generated/bricks.png';
import normalsUrl from '../generated/bricks_normal.png';
import fenceUrl from '../generated/fence.png';
import foliageUrl from '../generated/foliage.png';
import spriteUrl from '../generated/sprite.png';
import type { Settings } from './settings';

export interface Sample {
  label: string;
  fileName: string;
  url: string;
  /** What to look for. */
  hint: string;
  settings: Partial<Settings>;
}

export const SAMPLES: Sample[] = [
  {
    label: 'Foliage',
    fileName: 'foliage.png',
    url: foliageUrl,
    hint: 'Averaged alpha falls below the cutoff, so distant trees lose their leaves. alphaTest keeps them.',
    settings: { scene: 'grove', preset: 'cutout' },
  },
  {
    label: 'Fence',
    fileName: 'fence.png',
    url: fenceUrl,
    hint: 'Wires thinner than a texel average away. alphaTest keeps their share as a fine grain.',
    settings: { scene: 'fence', preset: 'cutout', wrap: 'repeat' },
  },
  {
    label: 'Sprite',
    fileName: 'sprite.png',
    url: spriteUrl,
    hint: 'The black under zero alpha seeps out as a dark rim. Weighted alpha and bleed keep it out.',
    settings: { scene: 'sprites', bleed: true },
  },
  {
    label: 'Bricks',
    fileName: 'bricks.png',
    url: bricksUrl,
    hint: 'A subtle one: lanczos keeps distant joints a little crisper. With box, the two sides match.',
    settings: { scene: 'floor', filter: 'lanczos', wrap: 'repeat' },
  },
  {
    label: 'Normal map',
    fileName: 'bricks_normal.png',
    url: normalsUrl,
    hint: 'mipwright keeps normals at unit length. Three.js renormalises as it shades, so the sides look alike.',
    settings: { scene: 'bumps', preset: 'normal', wrap: 'repeat' },
  },
];
