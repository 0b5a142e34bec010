import * as THREE from 'three';
import { strip } from './landscape';
import type { Subject } from './subject';

const RADIUS = 1.5;
/** Each ball's x and z. */
const PLACES = [
  [-1.7, -11],
  [1.9, -17],
  [7.6, -29],
];
/** Lamps, since an environment map takes a software GPU seconds to prepare for each view. */
const LAMPS = [
  { color: '#fff2e0', intensity: 1.6, from: [0.7, 0.6, 1] },
  { color: '#9cc8ff', intensity: 1, from: [-1, 0.8, 0.2] },
  { color: '#ffb070', intensity: 0.5, from: [-0.6, -0.5, 1] },
];

/** The subject as the roughness of metal balls with a fine grain. */
export function metal({ texture, normalMap, settings }: Subject): THREE.Object3D[] {
  for (const map of [texture, normalMap]) {
    if (!map) continue;
    if (map.wrapS === THREE.ClampToEdgeWrapping) map.wrapS = map.wrapT = THREE.RepeatWrapping;
    map.repeat.set(12, 6);
  }
  const material = new THREE.MeshStandardMaterial({
    color: '#f0c9a0',
    metalness: 0.9,
    roughness: settings.roughnessFactor,
    roughnessMap: texture,
    normalMap,
    normalScale: new THREE.Vector2().setScalar(settings.normalScale),
  });
  const geometry = new THREE.SphereGeometry(RADIUS, 48, 24);
  const balls = PLACES.map(([x, z]) => {
    const ball = new THREE.Mesh(geometry, material);
    ball.position.set(x, RADIUS, z);
    return ball;
  });
  const lamps = LAMPS.map(({ color, intensity, from }) => {
    const lamp = new THREE.DirectionalLight(color, intensity);
    lamp.position.fromArray(from);
    return lamp;
  });
  const daylight = new THREE.HemisphereLight('#cfe0ff', '#20242a', 2);
  return [strip(600, '#59616b', 0), ...balls, ...lamps, daylight];
}
