// A meshopt-compressed model may come with an uncompressed copy of its geometry, which a loader
// fetches only if it has no decoder. Inside a GLB everyone would download it, so it is left out.
import { type Gltf, MESHOPT } from '../gltf.js';

/** The meshopt extension that can fill every view of a buffer, if there is one. */
function extensionFilling({ bufferViews = [] }: Gltf, buffer: number): string | undefined {
  const views = bufferViews.filter((view) => view.buffer === buffer);
  return MESHOPT.find(
    (name) =>
      views.length > 0 &&
      views.every(({ extensions }) => extensions?.[name]) &&
      !bufferViews.some(({ extensions }) => extensions?.[name]?.buffer === buffer),
  );
}

export function dropMeshoptFallbacks(json: Gltf): void {
  for (const [index, buffer] of (json.buffers ?? []).entries()) {
    const name = buffer.uri === undefined ? undefined : extensionFilling(json, index);
    if (!name) continue;
    delete buffer.uri;
    buffer.extensions = { ...buffer.extensions, [name]: { fallback: true } };
    json.extensionsRequired = [...new Set([...(json.extensionsRequired ?? []), name])];
  }
}
