import * as THREE from 'three';
import type { Settings } from '../settings';
import { decals, grove, sprites } from './cards';
import { HAZE, sky } from './landscape';
import { metal } from './metal';
import type { Subject } from './subject';
import { tiles } from './tile-map';
import { bumps, fence, floor } from './tiled';

const SCENES = {
  floor: { build: floor, cameraPitch: -0.22 },
  bumps: { build: bumps, cameraPitch: -0.22 },
  metal: { build: metal, cameraPitch: 0 },
  tiles: { build: tiles, cameraPitch: -0.3 },
  grove: { build: grove, cameraPitch: 0.14 },
  fence: { build: fence, cameraPitch: 0.12 },
  sprites: { build: sprites, cameraPitch: 0 },
  decals: { build: decals, cameraPitch: -0.22 },
};

export function usesAlphaTest(name: Settings['scene']): boolean {
  return name === 'grove' || name === 'fence';
}

export function buildScene(subject: Subject): { scene: THREE.Scene; cameraPitch: number } {
  const { build, cameraPitch } = SCENES[subject.settings.scene];
  const scene = new THREE.Scene();
  scene.fog = new THREE.Fog(HAZE, 10, 190);
  scene.add(sky(), ...build(subject));
  return { scene, cameraPitch };
}
