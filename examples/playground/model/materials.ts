// Both sides draw the same meshes. The upgraded side has its own copy of each material and texture.
import { type Material, type Mesh, type Object3D, Texture } from 'three';

/** A stock material, and its copy. */
export type Copies = Map<Material, Material>;

/** Lines and points too. */
function meshesOf(scene: Object3D): Mesh[] {
  const meshes: Mesh[] = [];
  scene.traverse((object) => 'material' in object && meshes.push(object as Mesh));
  return meshes;
}

/** Oldest first, which is the order that Three.js draws them in. */
function materialsOf(scene: Object3D): Material[] {
  const all = new Set(meshesOf(scene).flatMap((mesh) => mesh.material));
  const idOf = (material: Material) => (material as Material & { id: number }).id;
  return [...all].sort((a, b) => idOf(a) - idOf(b));
}

function slotsOf(material: Material): [slot: string, texture: Texture][] {
  return Object.entries(material).filter(([, value]) => value instanceof Texture);
}

export function copyMaterials(scene: Object3D): Copies {
  const textures = new Map<Texture, Texture>();
  const copyOf = (material: Material) => {
    const copy = material.clone();
    for (const [slot, stock] of slotsOf(material)) {
      const texture = textures.get(stock) ?? stock.clone();
      texture.name ||= `${material.name} ${slot}`.trim();
      textures.set(stock, texture);
      Object.assign(copy, { [slot]: texture });
    }
    return copy;
  };
  return new Map(materialsOf(scene).map((material) => [material, copyOf(material)]));
}

/** Runs `draw` with the copies on the scene's meshes. */
export function withCopies(scene: Object3D, copies: Copies, draw: () => void): void {
  const stock = new Map(meshesOf(scene).map((mesh) => [mesh, mesh.material]));
  const copyOf = (material: Material) => copies.get(material) ?? material;
  for (const [mesh, material] of stock)
    mesh.material = Array.isArray(material) ? material.map(copyOf) : copyOf(material);
  try {
    draw();
  } finally {
    for (const [mesh, material] of stock) mesh.material = material;
  }
}

export function disposeMaterials(materials: Iterable<Material>): void {
  for (const material of materials) {
    for (const [, texture] of slotsOf(material)) texture.dispose();
    material.dispose();
  }
}

export function disposeScene(scene: Object3D): void {
  disposeMaterials(materialsOf(scene));
  for (const mesh of meshesOf(scene)) mesh.geometry.dispose();
}
