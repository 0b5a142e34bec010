import * as THREE from 'three';
import { gridOf } from '../settings';
import type { Subject } from './subject';

const [HALF_WIDTH, LENGTH] = [34, 64];
const CORNERS = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 0],
  [1, 1],
  [0, 1],
];

/** A river, its banks, a meadow and a road, from a sheet's first three cells and its last. */
function cellAt(x: number, z: number, cellCount: number): number {
  if (x === -2) return cellCount - 1;
  const fromRiver = Math.abs(x - 2 - Math.sin(z / 5) * 1.5 - z / 14);
  return Math.min(Math.floor(fromRiver / 1.3), 2, cellCount - 1);
}

/** A quad for each tile. `place` holds the corner within the cell, and the cell's number. */
function mapGeometry(subject: Subject): THREE.BufferGeometry {
  const [columns, rows] = gridOf(subject.settings);
  // Half a texel in from each edge, as is usual: it keeps level 0's samples inside the cell.
  const inset = (corner: number, texels: number) => (0.5 + corner * (texels - 1)) / texels;
  const [positions, uvs, places]: number[][] = [[], [], []];
  for (let z = 0; z < LENGTH; z++) {
    const reach = Math.min(HALF_WIDTH, Math.ceil(z / 2) + 3);
    for (let x = -reach; x < reach; x++) {
      const cell = cellAt(x, z, columns * rows);
      const [left, bottom] = [cell % columns, rows - 1 - Math.floor(cell / columns)];
      for (const [u, v] of CORNERS) {
        positions.push(x + u, 0, -(z + v));
        uvs.push(
          (left + inset(u, subject.width / columns)) / columns,
          (bottom + inset(v, subject.height / rows)) / rows,
        );
        places.push(u, v, cell);
      }
    }
  }
  return new THREE.BufferGeometry()
    .setAttribute('position', new THREE.Float32BufferAttribute(positions, 3))
    .setAttribute('uv', new THREE.Float32BufferAttribute(uvs, 2))
    .setAttribute('place', new THREE.Float32BufferAttribute(places, 3));
}

/** No built-in material samples an array. */
function arrayMaterial(layers: THREE.Texture): THREE.Material {
  const material = new THREE.MeshBasicMaterial();
  material.onBeforeCompile = (shader) => {
    shader.uniforms.layers = { value: layers };
    shader.vertexShader = shader.vertexShader.replace(
      'void main() {',
      'attribute vec3 place; varying vec3 vPlace; void main() { vPlace = place;',
    );
    shader.fragmentShader = shader.fragmentShader
      .replace('void main() {', 'uniform sampler2DArray layers; varying vec3 vPlace; void main() {')
      .replace('#include <map_fragment>', 'diffuseColor *= texture(layers, vPlace);');
  };
  return material;
}

/** Ground laid from the cells of a sheet, or the layers of an array. */
export function tiles(subject: Subject): THREE.Object3D[] {
  const { texture } = subject;
  const isArray = texture instanceof THREE.CompressedArrayTexture;
  // Repeating a whole sheet would only bring its far side into the outer cells.
  if (!isArray) texture.wrapS = texture.wrapT = THREE.ClampToEdgeWrapping;
  const material = isArray ? arrayMaterial(texture) : new THREE.MeshBasicMaterial({ map: texture });
  const ground = new THREE.Mesh(mapGeometry(subject), material);
  ground.position.y = -1.4;
  return [ground];
}
