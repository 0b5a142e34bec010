// Low-poly models take flat colours from single texels of a tiny image, whatever its sampler.
// A 4x4 block cannot hold sixteen unrelated colours, so such an image must stay as it is.
import type { gltfSlots } from '@mipwright/core/internal';
import type { Model, Primitive } from '../gltf.js';
import type { ImageFacts } from './image-facts.js';

const MOST_TEXELS = 128 * 128;
const TRIANGLES = 4;
/** By component type: its bytes, and how to read it. */
const COMPONENTS: Record<number, [number, (view: DataView, at: number) => number] | undefined> = {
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
  const one = normalized ? 2 ** (8 * size) - 1 : 1;
  return new Float64Array(count * components).map((_, i) => {
    const at = start + Math.floor(i / components) * stride + (i % components) * size;
    return read(view, at) / one;
  });
}

/** Whether most of its triangles lie within half a texel. */
function samplesPoints(model: Model, primitive: Primitive, texCoord: number, image: ImageFacts) {
  const { attributes, indices: indexAccessor, mode = TRIANGLES } = primitive;
  const uvs = readAccessor(model, attributes?.[`TEXCOORD_${texCoord}`] ?? -1, 2);
  if (!uvs || mode !== TRIANGLES) return false;
  const indices =
    indexAccessor === undefined
      ? new Float64Array(uvs.length / 2).map((_, i) => i)
      : (readAccessor(model, indexAccessor, 1) ?? []);
  const texelsBetween = (a: number, b: number) =>
    Math.hypot(
      (uvs[2 * a] - uvs[2 * b]) * image.width,
      (uvs[2 * a + 1] - uvs[2 * b + 1]) * image.height,
    );
  let points = 0;
  for (let i = 0; i + 2 < indices.length; i += 3) {
    const [a, b, c] = indices.slice(i, i + 3);
    if (Math.max(texelsBetween(a, b), texelsBetween(a, c)) < 0.5) points++;
  }
  return points > indices.length / 3 / 2;
}

export function isPalette(
  model: Model,
  material: gltfSlots.Material,
  slot: gltfSlots.TextureUse,
  image: ImageFacts,
): boolean {
  if (image.width * image.height > MOST_TEXELS) return false;
  const { meshes, materials = [] } = model.json;
  const index = materials.indexOf(material);
  const primitives = Array.isArray(meshes) ? meshes.flatMap((mesh) => mesh?.primitives ?? []) : [];
  return primitives.some(
    (primitive) =>
      primitive?.material === index && samplesPoints(model, primitive, slot.texCoord ?? 0, image),
  );
}
