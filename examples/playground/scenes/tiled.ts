import * as THREE from 'three';
import { meadow } from './landscape';
import type { Subject } from './subject';

/** A plane tiled with the subject, each tile `tileHeight` high. */
function tiledPlane(
  subject: Subject,
  width: number,
  height: number,
  tileHeight: number,
): THREE.PlaneGeometry {
  const { texture } = subject;
  const aspect = subject.width / subject.height;
  // Clamping would smear the edge texels over all but one tile.
  if (texture.wrapS === THREE.ClampToEdgeWrapping)
    texture.wrapS = texture.wrapT = THREE.RepeatWrapping;
  texture.repeat.set(width / (tileHeight * aspect), height / tileHeight);
  return new THREE.PlaneGeometry(width, height);
}

function ground(subject: Subject, material: THREE.Material): THREE.Mesh {
  subject.texture.anisotropy = 4;
  return new THREE.Mesh(
    tiledPlane(subject, 300, 200, 2.5)
      .rotateX(-Math.PI / 2)
      .translate(0, 0, -100),
    material,
  );
}

export function floor(subject: Subject): THREE.Object3D[] {
  return [
    ground(subject, new THREE.MeshBasicMaterial({ map: subject.texture, transparent: true })),
  ];
}

/** The subject as the normal map of a plain floor under a low sun. */
export function bumps(subject: Subject): THREE.Object3D[] {
  const material = new THREE.MeshPhongMaterial({
    color: '#b9a48e',
    normalMap: subject.texture,
    shininess: 40,
  });
  const sun = new THREE.DirectionalLight('#fff2e0', 4);
  sun.position.set(-0.7, 0.55, -1);
  return [ground(subject, material), sun, new THREE.AmbientLight('#cfe0ff', 0.6)];
}

/** An alpha-tested fence on posts that crosses the view and recedes. */
export function fence(subject: Subject): THREE.Object3D[] {
  const [length, height, bay] = [48, 5.4, 4];
  const mesh = new THREE.Mesh(
    tiledPlane(subject, length, height, 1.8).translate(length / 2, height / 2, 0),
    new THREE.MeshBasicMaterial({ map: subject.texture, alphaTest: subject.settings.cutoff }),
  );
  const steel = new THREE.MeshBasicMaterial({ color: '#4d5860' });
  const rail = new THREE.CylinderGeometry(0.035, 0.035, length)
    .rotateZ(Math.PI / 2)
    .translate(length / 2, height, 0);
  const posts = Array.from({ length: length / bay + 1 }, (_, i) =>
    new THREE.CylinderGeometry(0.055, 0.055, height + 0.2).translate(i * bay, height / 2, 0),
  );
  const group = new THREE.Group().add(
    mesh,
    ...[rail, ...posts].map((part) => new THREE.Mesh(part, steel)),
  );
  group.position.set(-4.6, 0, -11);
  group.rotation.y = 1.05;
  const [grass] = meadow();
  return [grass, group];
}
