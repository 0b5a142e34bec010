// A quad whose geometry needs a decoder. Each takes and gives what `quadModel` gives.
import draco3d from 'draco3d';
import { MeshoptEncoder } from 'meshoptimizer';

const SIZES = { VEC2: 2, VEC3: 3 };

function bytesOf({ json, binary }, accessor) {
  const { byteOffset, byteLength } = json.bufferViews[accessor.bufferView];
  return new Uint8Array(binary.subarray(byteOffset, byteOffset + byteLength));
}

/** Gives where the bytes lie. */
function append(model, bytes) {
  const place = { buffer: 0, byteOffset: model.binary.length, byteLength: bytes.length };
  model.binary = Buffer.concat([model.binary, bytes, Buffer.alloc(-bytes.length & 3)]);
  model.json.buffers[0].byteLength = model.binary.length;
  return place;
}

function requireExtension({ json }, name) {
  json.extensionsRequired = json.extensionsUsed = [...(json.extensionsUsed ?? []), name];
}

export async function withMeshopt(model) {
  await MeshoptEncoder.ready;
  const { json } = model;
  const extensions = { EXT_meshopt_compression: { fallback: true } };
  json.buffers.push({ byteLength: model.binary.length, extensions });
  for (const accessor of json.accessors) {
    const [count, byteStride, mode] = [accessor.count, 4 * SIZES[accessor.type], 'ATTRIBUTES'];
    const packed = MeshoptEncoder.encodeGltfBuffer(
      bytesOf(model, accessor),
      count,
      byteStride,
      mode,
    );
    Object.assign(json.bufferViews[accessor.bufferView], {
      buffer: 1,
      extensions: {
        EXT_meshopt_compression: { ...append(model, packed), count, byteStride, mode },
      },
    });
  }
  requireExtension(model, 'EXT_meshopt_compression');
  return model;
}

export async function withDraco(model) {
  const draco = await draco3d.createEncoderModule({});
  const { json } = model;
  const [primitive] = json.meshes[0].primitives;
  const [builder, mesh] = [new draco.MeshBuilder(), new draco.Mesh()];
  builder.AddFacesToMesh(mesh, 2, Uint32Array.of(0, 1, 2, 2, 1, 3));
  const attributes = {};
  for (const [name, index] of Object.entries(primitive.attributes)) {
    const accessor = json.accessors[index];
    const values = new Float32Array(bytesOf(model, accessor).buffer);
    const kind = draco[name] ?? draco.TEX_COORD;
    attributes[name] = builder.AddFloatAttributeToMesh(mesh, kind, 4, SIZES[accessor.type], values);
    delete accessor.bufferView;
  }
  const output = new draco.DracoInt8Array();
  const length = new draco.Encoder().EncodeMeshToDracoBuffer(mesh, output);
  const packed = Uint8Array.from({ length }, (_, i) => output.GetValue(i));
  const bufferView = json.bufferViews.push(append(model, packed)) - 1;
  primitive.mode = 4;
  primitive.extensions = { KHR_draco_mesh_compression: { bufferView, attributes } };
  requireExtension(model, 'KHR_draco_mesh_compression');
  return model;
}
