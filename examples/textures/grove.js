// A small glTF model: a tree of crossed cards behind a fence. Both are alpha-tested.

const dataUri = (type, bytes) => `data:${type};base64,${Buffer.from(bytes).toString('base64')}`;

/** A card one unit wide and high that stands on the origin: positions, then UVs. */
const CARD = Float32Array.of(
  ...[-0.5, 0, 0, 0.5, 0, 0, -0.5, 1, 0, 0.5, 1, 0],
  ...[0, 1, 1, 1, 0, 0, 1, 0],
);
const FLOAT = 5126;
const TRIANGLE_STRIP = 5;
const CLAMP = 33071;

function card(name, material) {
  const attributes = { POSITION: 0, TEXCOORD_0: 1 };
  return { name, primitives: [{ attributes, material, mode: TRIANGLE_STRIP }] };
}

function cutOut(name, index) {
  const pbrMetallicRoughness = { baseColorTexture: { index }, metallicFactor: 0 };
  return { name, pbrMetallicRoughness, alphaMode: 'MASK', doubleSided: true };
}

/** The text of a .gltf file with these two PNGs. */
export function groveModel(foliage, fence) {
  const nodes = [
    { mesh: 0, scale: [4, 4, 4] },
    { mesh: 0, scale: [4, 4, 4], rotation: [0, Math.SQRT1_2, 0, Math.SQRT1_2] },
    ...[-1.5, -0.5, 0.5, 1.5].map((x) => ({ mesh: 1, translation: [x, 0, 2] })),
  ];
  return JSON.stringify({
    asset: { version: '2.0' },
    scene: 0,
    scenes: [{ nodes: nodes.map((_, i) => i) }],
    nodes,
    meshes: [card('tree', 0), card('fence', 1)],
    materials: [cutOut('leaves', 0), cutOut('wire', 1)],
    samplers: [{ wrapS: CLAMP, wrapT: CLAMP }],
    textures: [{ source: 0, sampler: 0 }, { source: 1 }],
    images: Object.entries({ foliage, fence }).map(([name, png]) => ({
      name,
      uri: dataUri('image/png', png),
    })),
    accessors: [
      {
        bufferView: 0,
        componentType: FLOAT,
        count: 4,
        type: 'VEC3',
        min: [-0.5, 0, 0],
        max: [0.5, 1, 0],
      },
      { bufferView: 1, componentType: FLOAT, count: 4, type: 'VEC2' },
    ],
    bufferViews: [
      { buffer: 0, byteLength: 48 },
      { buffer: 0, byteOffset: 48, byteLength: 32 },
    ],
    buffers: [
      { byteLength: CARD.byteLength, uri: dataUri('application/octet-stream', CARD.buffer) },
    ],
  });
}
