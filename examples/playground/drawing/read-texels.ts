import * as THREE from 'three';
import { FullScreenQuad } from 'three/addons/postprocessing/Pass.js';

/** Level 0 of a texture as the GPU decodes it: RGBA8, one layer after another. */
export function readTexels(
  renderer: THREE.WebGLRenderer,
  texture: THREE.Texture,
  { width, height, depth }: { width: number; height: number; depth: number },
): Uint8Array {
  const isArray = texture instanceof THREE.CompressedArrayTexture;
  const isSrgb = texture.colorSpace === THREE.SRGBColorSpace;
  const material = new THREE.ShaderMaterial({
    uniforms: { map: { value: texture }, layer: { value: 0 } },
    blending: THREE.NoBlending,
    vertexShader: 'void main() { gl_Position = vec4(position.xy, 0.0, 1.0); }',
    fragmentShader: `
      uniform ${isArray ? 'sampler2DArray' : 'sampler2D'} map;
      uniform int layer;
      void main() {
        vec4 texel = texelFetch(map, ivec3(gl_FragCoord.xy, layer)${isArray ? '' : '.xy'}, 0);
        gl_FragColor = ${isSrgb ? 'sRGBTransferOETF(texel)' : 'texel'};
      }`,
  });
  const quad = new FullScreenQuad(material);
  const target = new THREE.WebGLRenderTarget(width, height, { depthBuffer: false });
  const layerBytes = width * height * 4;
  const texels = new Uint8Array(layerBytes * depth);
  renderer.setRenderTarget(target);
  for (let layer = 0; layer < depth; layer++) {
    material.uniforms.layer.value = layer;
    quad.render(renderer);
    const part = texels.subarray(layer * layerBytes, (layer + 1) * layerBytes);
    renderer.readRenderTargetPixels(target, 0, 0, width, height, part);
  }
  renderer.setRenderTarget(null);
  target.dispose();
  material.dispose();
  return texels;
}
