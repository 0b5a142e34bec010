// Low-poly models take flat colours from single texels of a tiny image, whatever its sampler.
// A 4x4 block cannot hold sixteen unrelated colours, so such an image must stay as it is.
import type { gltfSlots } from '@mipwright/core/internal';
import type { Model, Primitive } from '../gltf.js';
import type { ImageFacts } from './image-facts.js';

/** Compressing an image of this size would save 16 KB at most. */
const LONGEST_SPARED_SIDE = 64;
const MOST_TEXELS = 128 * 128;
const [POINTS, TRIANGLES, STRIP, FAN] = [0, 4, 5, 6];
const SIGNED = [5120, 5122];
/** By component type: its bytes, and how to read it. */
const COMPONENTS: Record<number, [number, (view: DataView, at: number) => number] | undefined> = {
  5120: [1, (view, at) => view.getInt8(at)],
  5122: [2, (view, at) => view.getInt16(at, true)],
  5121: [1, (view, at) => view.getUint8(at)],
  5123: [2, (view, at) => view.getUint16(at, true)],
  5125: [4, (view, at) => view.getUint32(at, true)],
  5126: [4, (view, at) => view.getFloat32(at, true)],
};

/** An accessor's numbers, unless they are compressed, sparse or damaged. */
function readAccessor({ json, buffers }: Model, index: number, components: number) {
  const accessor = json.accessors?.[index];
  const range = json.bufferViews?.[accessor?.bufferView ?? -1];
  const buffer = buffers[range?.buffer ?? -1];
  const component = COMPONENTS[accessor?.componentType ?? 0];
  if (!accessor || accessor.sparse || !range || !buffer || !component) return undefined;
  const [size, read] = component;
  const { count, byteOffset: start = 0, normalized } = accessor;
  const { byteOffset = 0, byteLength, byteStride } = range;
  const stride = Math.max(byteStride ?? 0, size * components);
  const end = start + (count - 1) * stride + size * components;
  if (!(start >= 0 && count > 0 && end <= byteLength)) return undefined;
  const view = new DataView(buffer.buffer, buffer.byteOffset + byteOffset, byteLength);
  const one = normalized
    ? 2 ** (8 * size - Number(SIGNED.includes(accessor.componentType))) - 1
    : 1;
  return new Float64Array(count * components).map((_, i) => {
    const at = start + Math.floor(i / components) * stride + (i % components) * size;
    return read(view, at) / one;
  });
}

/** Whether most triangles lie within half a texel. `undefined` if the geometry cannot be read. */
function samplesPoints(
  model: Model,
  { attributes, indices: indexAccessor, mode = TRIANGLES }: Primitive,
  slot: gltfSlots.TextureUse,
  image: ImageFacts,
): boolean | undefined {
  const transform = slot.extensions?.KHR_texture_transform ?? {};
  const { texCoord = slot.texCoord ?? 0, scale = [1, 1], rotation = 0 } = transform;
  const uvAccessor = attributes?.[`TEXCOORD_${texCoord}`];
  if (uvAccessor === undefined) return false;
  if (![TRIANGLES, STRIP, FAN].includes(mode)) return mode === POINTS;
  const uvs = readAccessor(model, uvAccessor, 2);
  const indices =
    indexAccessor === undefined
      ? uvs && new Float64Array(uvs.length / 2).map((_, i) => i)
      : readAccessor(model, indexAccessor, 1);
  if (!uvs || !indices) return undefined;

  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  const texelsBetween = (a: number, b: number) => {
    const u = (uvs[2 * a] - uvs[2 * b]) * scale[0];
    const v = (uvs[2 * a + 1] - uvs[2 * b + 1]) * scale[1];
    return Math.hypot((u * cos + v * sin) * image.width, (v * cos - u * sin) * image.height);
  };
  let [points, triangles] = [0, 0];
  for (let i = 0; i + 2 < indices.length; i += mode === TRIANGLES ? 3 : 1) {
    const [a, b, c] = [indices[mode === FAN ? 0 : i], indices[i + 1], indices[i + 2]];
    if (Math.max(texelsBetween(a, b), texelsBetween(a, c)) < 0.5) points++;
    triangles++;
  }
  return points > triangles / 2;
}

/** Its own material, and those that `KHR_materials_variants` can give it. */
function materialsOf(primitive: Primitive | null): unknown[] {
  const mappings = primitive?.extensions?.KHR_materials_variants?.mappings;
  const variants = Array.isArray(mappings) ? mappings.map((mapping) => mapping?.material) : [];
  return [primitive?.material, ...variants];
}

/** Why a slot's image is taken for a palette, if it is. */
export function whyPalette(
  model: Model,
  material: gltfSlots.Material,
  slot: gltfSlots.TextureUse,
  image: ImageFacts,
): string | undefined {
  if (Math.max(image.width, image.height) <= LONGEST_SPARED_SIDE)
    return `no side above ${LONGEST_SPARED_SIDE}, as a palette`;
  if (image.width * image.height > MOST_TEXELS) return undefined;
  const { meshes, materials = [] } = model.json;
  const index = materials.indexOf(material);
  const primitives = Array.isArray(meshes) ? meshes.flatMap((mesh) => mesh?.primitives ?? []) : [];
  const findings = primitives
    .filter((primitive) => materialsOf(primitive).includes(index))
    .map((primitive) => samplesPoints(model, primitive, slot, image));
  if (findings.includes(true)) return 'sampled at single texels, as a palette';
  // So small an image costs little, and a crushed palette ruins the model.
  return findings.includes(undefined)
    ? 'small and on compressed geometry, so perhaps a palette'
    : undefined;
}
