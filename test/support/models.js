// Generated glTF models, and ways to look into baked ones.
import { validateBytes } from 'gltf-validator';
import { dataUrl } from './images.js';

const QUAD = Float32Array.of(
  ...[-1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0],
  ...[0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1],
  ...[0, 1, 1, 1, 0, 0, 1, 0],
);

/**
 * A quad for each material, with texture i showing image i. An image is bytes to embed, or a URI.
 * Embedded images lie between the views of the geometry.
 */
export function quadModel(images, materials, more = {}) {
  const quad = Buffer.from(QUAD.buffer);
  const embedded = images.filter((image) => typeof image !== 'string');
  const parts = [quad.subarray(0, 48), ...embedded, quad.subarray(48, 96), quad.subarray(96)];
  const padded = parts.map((part) => Buffer.concat([part, Buffer.alloc(-part.length & 3)]));
  const binary = Buffer.concat(padded);
  const accessor = (bufferView, type) => ({ bufferView, type, componentType: 5126, count: 4 });
  const attributes = { POSITION: 0, NORMAL: 1, TEXCOORD_0: 2 };
  const json = {
    asset: { version: '2.0' },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: materials.map((_, material) => ({ attributes, mode: 5, material })) }],
    materials,
    textures: images.map((_, source) => ({ source })),
    images: images.map((image) =>
      typeof image === 'string'
        ? { uri: image }
        : { bufferView: 1 + embedded.indexOf(image), mimeType: 'image/png' },
    ),
    accessors: [
      { ...accessor(0, 'VEC3'), min: [-1, -1, 0], max: [1, 1, 0] },
      accessor(parts.length - 2, 'VEC3'),
      accessor(parts.length - 1, 'VEC2'),
    ],
    bufferViews: parts.map((part, i) => ({
      buffer: 0,
      byteOffset: Buffer.concat(padded.slice(0, i)).length,
      byteLength: part.length,
    })),
    buffers: [{ byteLength: binary.length }],
    ...more,
  };
  return { json, binary };
}

export function toGltf(
  { json, binary },
  uri = dataUrl(binary).replace('data:', 'data:application/octet-stream'),
) {
  return JSON.stringify({ ...json, buffers: json.buffers.with(0, { ...json.buffers[0], uri }) });
}

export function toGlb({ json, binary }) {
  const text = Buffer.from(JSON.stringify(json));
  const chunk = Buffer.concat([text, Buffer.alloc(-text.length & 3, ' ')]);
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  return Buffer.concat([
    words(0x46546c67, 2, 28 + chunk.length + binary.length, chunk.length, 0x4e4f534a),
    chunk,
    words(binary.length, 0x4e4942),
    binary,
  ]);
}

export function openGlb(bytes) {
  const file = Buffer.from(bytes);
  const end = 20 + file.readUInt32LE(12);
  const json = JSON.parse(file.subarray(20, end));
  const binary = file.subarray(end + 8);
  const bytesOf = ({ byteOffset = 0, byteLength }) =>
    binary.subarray(byteOffset, byteOffset + byteLength);
  const view = (index) => bytesOf(json.bufferViews[index]);
  /** The file that a material's slot shows. */
  const imageOf = ({ index }) => {
    const { source, extensions } = json.textures[index];
    const extension = extensions?.KHR_texture_basisu ?? extensions?.EXT_texture_webp;
    return view(json.images[extension?.source ?? source].bufferView);
  };
  return { json, bytesOf, view, imageOf };
}

/** The codes of the errors that Khronos's validator finds. */
export async function validationErrors(bytes) {
  const { issues } = await validateBytes(new Uint8Array(bytes));
  return issues.messages.filter(({ severity }) => severity === 0).map(({ code }) => code);
}
