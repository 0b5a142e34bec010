import bricksUrl from '../generated/bricks.png';
import normalsUrl from '../generated/bricks_normal.png';
import fenceUrl from '../generated/fence.png';
import foliageUrl from '../generated/foliage.png';
import metalUrl from '../generated/metal_roughness.png';
import spriteUrl from '../generated/sprite.png';
import tilesUrl from '../generated/tiles.png';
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
    hint:
      'Averaged alpha falls below the cutoff, so distant trees lose their leaves. ' +
      'The foliage preset keeps them. Try coverage=local too.',
    settings: { scene: 'grove', preset: 'foliage' },
  },
  {
    label: 'Fence',
    fileName: 'fence.png',
    url: fenceUrl,
    hint:
      'Wires thinner than a texel average away. ' +
      'The foliage preset keeps their area, as a fine grain.',
    settings: { scene: 'fence', preset: 'foliage', wrap: 'repeat' },
  },
  {
    label: 'Metal',
    fileName: 'metal_roughness.png',
    url: metalUrl,
    hint:
      'A fine grain averages flat, so distant metal looks polished. ' +
      'normalMap adds the lost bumps to the roughness, which is green.',
    settings: { scene: 'metal', preset: 'data', normalMap: true, wrap: 'repeat' },
  },
  {
    label: 'Tile sheet',
    fileName: 'tiles.png',
    url: tilesUrl,
    hint:
      'Small levels mix the cells. tiles stops the chain before that, ' +
      'but sampling still reads across the edge of each cell.',
    settings: { scene: 'tiles', tiles: '3,3' },
  },
  {
    label: 'Tile array',
    fileName: 'tiles.png',
    url: tilesUrl,
    hint: 'As layers of an array, the same cells cannot leak, and each has a full chain.',
    settings: { scene: 'tiles', tiles: '3,3', layout: 'array', wrap: 'repeat' },
  },
  {
    label: 'Sprite',
    fileName: 'sprite.png',
    url: spriteUrl,
    hint:
      'The black under zero alpha seeps out as a dark rim, a little even with no mipmaps. ' +
      'Weighted alpha and bleed keep it out.',
    settings: { scene: 'sprites', bleed: true },
  },
  {
    label: 'Decal',
    fileName: 'sprite.png',
    url: spriteUrl,
    hint:
      'In small levels the picture reaches the border, and clamping smears it. ' +
      'keepBorder keeps the border clear.',
    settings: { scene: 'decals', bleed: true, keepBorder: true, minSize: '8' },
  },
  {
    label: 'Bricks',
    fileName: 'bricks.png',
    url: bricksUrl,
    hint:
      'A subtle one: lanczos keeps distant joints a little crisper. ' +
      'With box, the two chains match.',
    settings: { scene: 'floor', filter: 'lanczos', wrap: 'repeat' },
  },
  {
    label: 'Normal map',
    fileName: 'bricks_normal.png',
    url: normalsUrl,
    hint:
      'mipwright keeps normals at unit length. ' +
      'Three.js renormalises as it shades, so the two chains look alike.',
    settings: { scene: 'bumps', preset: 'normal', wrap: 'repeat' },
  },
];
