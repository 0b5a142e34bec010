// Scenes made of the generated textures, loaded as any app would load them.
import * as THREE from 'three';
import bricksUrl from '../../generated/bricks.png';
import bricksNormalUrl from '../../generated/bricks_normal.png';
import fenceUrl from '../../generated/fence.png';
import foliageUrl from '../../generated/foliage.png';
import metalNormalUrl from '../../generated/metal_normal.png';
import metalRoughnessUrl from '../../generated/metal_roughness.png';
import type { Model } from './model';

export interface Sample extends Pick<Model, 'hint' | 'view'> {
  label: string;
  build(): Promise<THREE.Object3D[]>;
}

async function textureOf(name: string, url: string, repeat?: THREE.Vector2Tuple) {
  const texture = await new THREE.TextureLoader().loadAsync(url).catch(() => {
    throw new Error(`${name} could not be downloaded.`);
  });
  texture.name = name;
  if (!/normal|roughness/.test(name)) texture.colorSpace = THREE.SRGBColorSpace;
  if (repeat) {
    texture.wrapS = texture.wrapT = THREE.RepeatWrapping;
    texture.repeat.fromArray(repeat);
  }
  return texture;
}

async function brickwork(repeat: THREE.Vector2Tuple): Promise<THREE.Material> {
  const [map, normalMap] = await Promise.all([
    textureOf('bricks.png', bricksUrl, repeat),
    textureOf('bricks_normal.png', bricksNormalUrl, repeat),
  ]);
  return new THREE.MeshStandardMaterial({ map, normalMap, roughness: 0.9 });
}

/** Its light is painted in. */
function cutOut(map: THREE.Texture): THREE.Material {
  return new THREE.MeshBasicMaterial({ map, alphaTest: 0.5, side: THREE.DoubleSide });
}

const paint = (color: string) => new THREE.MeshBasicMaterial({ color });

/** Points at equal steps round a circle, as [x, z]. */
function ring(count: number, radius: number, turn = 0): THREE.Vector2Tuple[] {
  return Array.from({ length: count }, (_, i) => {
    const angle = (2 * Math.PI * (i + turn)) / count;
    return [radius * Math.sin(angle), radius * Math.cos(angle)];
  });
}

/** An upright tube that stands on the ground. */
function tube(radius: number, height: number, isOpen = false): THREE.BufferGeometry {
  const geometry = new THREE.CylinderGeometry(radius, radius, height, 48, 1, isOpen);
  return geometry.translate(0, height / 2, 0);
}

function birches(material: THREE.Material): THREE.Object3D[] {
  const card = new THREE.PlaneGeometry().translate(0, 0.5, 0);
  const shadow = new THREE.CircleGeometry(0.2, 24).rotateX(-Math.PI / 2).translate(0, 0.004, 0);
  const shade = paint('#719450');
  return [[0, 0], ...ring(6, 8.6, 0.5)].map(([x, z], i) => {
    const cards = [0.6, 0.6 + Math.PI / 2].map((angle) =>
      new THREE.Mesh(card, material).rotateY(angle * Math.sign(x || 1)),
    );
    const tree = new THREE.Group().add(...cards, new THREE.Mesh(shadow, shade));
    tree.position.set(x, 0, z);
    tree.scale.setScalar(i === 0 ? 13 : 8 + Math.abs(x) / 5 - z / 8);
    return tree;
  });
}

async function garden(): Promise<THREE.Object3D[]> {
  const [leaves, wire, bricks] = await Promise.all([
    textureOf('foliage.png', foliageUrl),
    textureOf('fence.png', fenceUrl, [36, 1]),
    brickwork([18, 0.5]),
  ]);
  const [radius, wall, fence] = [13, 2.2, 2.4];
  const steel = paint('#4d5860');
  const post = tube(0.06, fence + 0.15);
  const rail = new THREE.TorusGeometry(radius, 0.04, 6, 48).rotateX(Math.PI / 2);
  return [
    new THREE.Mesh(tube(radius, wall, true).translate(0, -wall, 0), bricks),
    new THREE.Mesh(new THREE.CircleGeometry(radius, 48).rotateX(-Math.PI / 2), paint('#86a85a')),
    new THREE.Mesh(tube(radius, fence, true), cutOut(wire)),
    new THREE.Mesh(rail.translate(0, fence, 0), steel),
    ...ring(16, radius, 0.5).map(([x, z]) =>
      new THREE.Mesh(post, steel).translateX(x).translateZ(z),
    ),
    ...birches(cutOut(leaves)),
  ];
}

async function sculpture(): Promise<THREE.Object3D[]> {
  const [normalMap, roughnessMap, bricks] = await Promise.all([
    textureOf('metal_normal.png', metalNormalUrl, [8, 1]),
    textureOf('metal_roughness.png', metalRoughnessUrl, [8, 1]),
    brickwork([1, 0.5]),
  ]);
  const copper = { color: '#f0b98a', metalness: 1, normalMap, roughnessMap };
  const knot = new THREE.TorusKnotGeometry(0.62, 0.22, 160, 24).translate(0, 1.12, 0);
  return [
    new THREE.Mesh(knot, new THREE.MeshStandardMaterial(copper)),
    new THREE.Mesh(new THREE.BoxGeometry(2, 1, 2).translate(0, -0.5, 0).rotateY(0.6), bricks),
  ];
}

export const SAMPLES: Sample[] = [
  {
    label: 'Garden',
    hint: 'Cut-outs thin away with distance in the stock levels. Upgraded, leaves and wire stay.',
    view: { from: [0, 9, 43], to: [0, 3.6, 0] },
    build: garden,
  },
  {
    label: 'Sculpture',
    hint: 'Opaque textures should look the same on both sides. Here the gain is memory.',
    build: sculpture,
  },
];

export async function openSample({ label, hint, view, build }: Sample): Promise<Model> {
  const scene = new THREE.Group().add(...(await build()));
  return { fileName: 'model.glb', scene, hint, view, sample: label };
}
