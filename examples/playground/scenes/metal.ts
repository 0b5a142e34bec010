import * as THREE from 'three';
import { meadow, SURROUNDINGS } from './landscape';
import type { Subject } from './subject';

/** Each ball's place on the grass. */
const PLACES = [
  [-1.35, -10.5],
  [1.7, -13.5],
  [-0.3, -22],
  [5.6, -26],
  [-8.6, -36],
];
const RADIUS = 1.5;

/** The subject as the roughness of metal balls with a fine grain. */
export function metal({ texture, normalMap, settings }: Subject): THREE.Object3D[] {
  for (const map of [texture, normalMap]) {
    if (!map) continue;
    if (map.wrapS === THREE.ClampToEdgeWrapping) map.wrapS = map.wrapT = THREE.RepeatWrapping;
    map.repeat.set(12, 6);
  }
  const material = new THREE.MeshStandardMaterial({
    color: '#f0c9a0',
    metalness: 1,
    roughness: settings.roughnessFactor,
    roughnessMap: texture,
    normalMap,
    normalScale: new THREE.Vector2().setScalar(settings.normalScale),
    envMap: SURROUNDINGS,
  });
  const geometry = new THREE.SphereGeometry(RADIUS, 48, 24);
  const balls = PLACES.map(([x, z]) => {
    const ball = new THREE.Mesh(geometry, material);
    ball.position.set(x, RADIUS, z);
    return ball;
  });
  const sun = new THREE.DirectionalLight('#fff2e0', 1.6);
  sun.position.set(0.7, 0.6, 1);
  const [grass] = meadow();
  return [grass, ...balls, sun];
}
