import * as THREE from 'three';
import { meadow, strip } from './landscape';
import type { Subject } from './subject';

/**
 * An even scatter from 0 to 1 that is the same on both sides. Each irrational `stride` gives
 * another.
 */
const scatter = (index: number, stride: number) => ((index + 1) * stride) % 1;

/** A rectangle of the image's shape whose longer side is 1. */
function cardOf({ width, height }: Subject): THREE.PlaneGeometry {
  const aspect = width / height;
  return new THREE.PlaneGeometry(Math.min(1, aspect), Math.min(1, 1 / aspect));
}

/** Alpha-tested cards that stand in an avenue. */
export function grove(subject: Subject): THREE.Object3D[] {
  const card = cardOf(subject);
  card.translate(0, card.parameters.height / 2, 0);
  const material = new THREE.MeshBasicMaterial({
    map: subject.texture,
    alphaTest: subject.settings.cutoff,
  });
  const shadow = new THREE.CircleGeometry(0.24, 24).rotateX(-Math.PI / 2).translate(0.1, 0.004, 0);
  const shadowMaterial = new THREE.MeshBasicMaterial({
    color: '#1d3a1a',
    opacity: 0.22,
    transparent: true,
    depthWrite: false,
  });

  const trees = Array.from({ length: 18 }, (_, i) => {
    const row = Math.floor(i / 2);
    const tree = new THREE.Group().add(
      new THREE.Mesh(card, material),
      new THREE.Mesh(shadow, shadowMaterial),
    );
    const offset = row % 2 ? 7.5 + row * 1.7 : 4.6 - row * 0.1;
    tree.position.set(
      (i % 2 ? 1 : -1) * (offset + scatter(i, Math.SQRT2)),
      0,
      -21 - i * 3 - row * row * 0.2,
    );
    tree.scale.setScalar(8.5 + scatter(i, Math.E) * 2);
    return tree;
  });
  return [...meadow(), ...trees];
}

/** Blended cards that hang in the air, from magnified to tiny. */
export function sprites(subject: Subject): THREE.Object3D[] {
  const card = cardOf(subject);
  const material = new THREE.MeshBasicMaterial({
    map: subject.texture,
    transparent: true,
    depthWrite: false,
  });
  return Array.from({ length: 56 }, (_, i) => {
    const distance = 3.3 + i * 0.5;
    const mesh = new THREE.Mesh(card, material);
    const across = (scatter(i, 0.7548777) - 0.5) * 0.7;
    const up = (scatter(i, 0.5698403) - 0.5) * 0.6;
    mesh.position.set(across * distance, 1.6 + up * distance, -distance);
    mesh.rotation.z = i;
    return mesh;
  });
}

/** Blended marks on a road, each on a patch that reaches well past the image's edges. */
export function decals(subject: Subject): THREE.Object3D[] {
  const reach = 4;
  const patch = cardOf(subject)
    .scale(reach, reach, 1)
    .rotateX(-Math.PI / 2);
  subject.texture.repeat.setScalar(reach);
  subject.texture.offset.setScalar((1 - reach) / 2);
  const material = new THREE.MeshBasicMaterial({
    map: subject.texture,
    transparent: true,
    depthWrite: false,
  });
  const marks = Array.from({ length: 33 }, (_, i) => {
    const mark = new THREE.Mesh(patch, material);
    mark.position.set(((i % 3) - 1) * 1.5, 0.02, -3.6 - i * 0.8);
    mark.scale.setScalar(0.7);
    return mark;
  });
  return [strip(600, '#2c323a', 0), ...marks];
}
