// Runs in the page: draws textures with the real Three.js and reads back what the GPU holds.
import * as THREE from 'three';

const camera = new THREE.OrthographicCamera(-1, 1, 1, -1, -1, 1);
const quad = new THREE.PlaneGeometry(2, 2);

/** `kind` is webgl, webgpu or webgpu-gl. */
export async function createRenderer(kind, { init = true } = {}) {
  if (kind === 'webgl') return new THREE.WebGLRenderer();
  const { WebGPURenderer } = await import('three/webgpu');
  const renderer = new WebGPURenderer({ forceWebGL: kind === 'webgpu-gl' });
  if (!init) return renderer;
  await renderer.init();
  if (Boolean(renderer.backend.isWebGPUBackend) !== (kind === 'webgpu'))
    throw new Error(`No ${kind} back end`);
  return renderer;
}

/** Linear RGBA floats of an object drawn over nothing, the bottom row first. */
export async function capture(renderer, object, width, height, view = camera) {
  const target = new THREE.WebGLRenderTarget(width, height, {
    type: THREE.FloatType,
    minFilter: THREE.NearestFilter,
    magFilter: THREE.NearestFilter,
  });
  renderer.setClearColor(0, 0);
  renderer.setRenderTarget(target);
  renderer.render(object, view);
  let rows = new Float32Array(width * height * 4);
  if (renderer.isWebGLRenderer) renderer.readRenderTargetPixels(target, 0, 0, width, height, rows);
  else rows = await renderer.readRenderTargetPixelsAsync(target, 0, 0, width, height);
  renderer.setRenderTarget(null);
  target.dispose();
  // Older versions leave WebGPU's rows padded to 256 bytes.
  const pitch = rows.length === width * height * 4 ? width : Math.ceil(width / 16) * 16;
  return Array.from({ length: height }, (_, y) => {
    const row = renderer.backend?.isWebGPUBackend ? height - 1 - y : y;
    return [...rows.subarray(row * pitch * 4, (row * pitch + width) * 4)];
  }).flat();
}

export function toSrgbBytes(floats) {
  const encode = (light) =>
    light > 0.0031308 ? 1.055 * light ** (1 / 2.4) - 0.055 : 12.92 * light;
  return floats.map((value, i) => Math.round(255 * (i % 4 < 3 ? encode(value) : value)));
}

/**
 * A function that draws the texture as a material's map, always with one material, and gives sRGB
 * bytes.
 */
export function painter(renderer, map) {
  const mesh = new THREE.Mesh(quad, new THREE.MeshBasicMaterial({ map }));
  return async (width = 1, height = width) =>
    toSrgbBytes(await capture(renderer, mesh, width, height));
}

export const draw = (renderer, map, width, height) => painter(renderer, map)(width, height);

async function levelMaterial(renderer, texture, level) {
  if (renderer.isWebGLRenderer) {
    return new THREE.ShaderMaterial({
      uniforms: { map: { value: texture }, level: { value: level } },
      vertexShader: 'varying vec2 at; void main() { at = uv; gl_Position = vec4(position, 1.0); }',
      fragmentShader: `uniform highp sampler2D map; uniform int level; varying vec2 at;
        void main() { gl_FragColor = texelFetch(map, ivec2(at * vec2(textureSize(map, level))), level); }`,
    });
  }
  const { NodeMaterial, TSL } = await import('three/webgpu');
  const { width, height } = texture.mipmaps[level];
  const size = TSL.uniform(new THREE.Vector2(width, height));
  const texel = TSL.ivec2(TSL.uv().mul(size));
  // Older versions cannot load from a level, only sample it; a texel's centre gives the same.
  const fragmentNode =
    Number(THREE.REVISION) > 180
      ? TSL.textureLoad(texture, texel, TSL.int(TSL.uniform(level)))
      : TSL.texture(texture, TSL.vec2(texel).add(0.5).div(size)).level(TSL.uniform(level));
  return Object.assign(new NodeMaterial(), { fragmentNode });
}

/** Every level as a shader sees it: floats, first row first. */
export async function readLevels(renderer, texture) {
  const levels = [];
  for (const [level, { width, height }] of texture.mipmaps.entries()) {
    const material = Object.assign(await levelMaterial(renderer, texture, level), {
      blending: THREE.NoBlending,
    });
    levels.push(await capture(renderer, new THREE.Mesh(quad, material), width, height));
  }
  return levels;
}

/** Every level of an RGBA8 texture, as the bytes that the GPU holds. */
export async function readLevelBytes(renderer, texture) {
  const isSrgb = texture.colorSpace === THREE.SRGBColorSpace;
  return (await readLevels(renderer, texture)).map((level) =>
    isSrgb ? toSrgbBytes(level) : level.map((value) => Math.round(value * 255)),
  );
}

export const cpuLevels = (texture) => texture.mipmaps.map(({ data }) => [...data]);

export async function ktx2Loader(renderer) {
  const { KTX2Loader } = await import('three/addons/loaders/KTX2Loader.js');
  const transcoder = import.meta.resolve('three/addons/libs/basis/');
  return new KTX2Loader().setTranscoderPath(transcoder).detectSupport(renderer);
}
