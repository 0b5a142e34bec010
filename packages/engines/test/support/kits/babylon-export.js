// Babylon's kit with its glTF exporter, which the oldest Babylon.js cannot load.
// Babylon's PNG encoder needs this shader, and does not import it.
import '@babylonjs/core/Shaders/postprocess.vertex.js';
import { GLTF2Export } from '@babylonjs/serializers/glTF/2.0/glTFSerializer.js';
import '@babylonjs/serializers/glTF/2.0/Extensions/KHR_texture_basisu.js';
import { start as startBabylon } from './babylon.js';

export { hideFormats } from './babylon.js';

export async function start(backend) {
  const kit = await startBabylon(backend);
  return {
    ...kit,
    async exportGlb() {
      const { files } = await GLTF2Export.GLBAsync(kit.scene, 'scene');
      return [...new Uint8Array(await files['scene.glb'].arrayBuffer())];
    },
  };
}
