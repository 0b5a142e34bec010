import * as THREE from 'three';
import type { Settings } from '../settings';
import { grove, sprites } from './cards';
import { HAZE, sky } from './landscape';
import type { Subject } from './subject';
import { bumps, fence, floor } from './tiled';

const SCENES = {
  floor: { build: floor, cameraPitch: -0.22 },
  bumps: { build: bumps, cameraPitch: -0.22 },
  grove: { build: grove, cameraPitch: 0.14 },
  fence: { build: fence, cameraPitch: 0.12 },
  sprites: { build: sprites, cameraPitch: 0 },
};

export function usesAlphaTest(name: Settings['scene']): boolean {
  return name === 'grove' || name === 'fence';
}

export function buildScene(
  name: Settings['scene'],
  subject: Subject,
): { scene: THREE.Scene; cameraPitch: number } {
  const { build, cameraPitch } = SCENES[name];
  const scene = new THREE.Scene();
  scene.fog = new THREE.Fog(HAZE, 10, 190);
  scene.add(sky(), ...build(subject));
  return { scene, cameraPitch };
}
