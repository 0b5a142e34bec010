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

function bytesOf(texture, levels) {
  const isSrgb = texture.colorSpace === THREE.SRGBColorSpace;
  return levels.map((level) =>
    isSrgb ? toSrgbBytes(level) : level.map((value) => Math.round(value * 255)),
  );
}

/** Every level of an RGBA8 texture, as the bytes that the GPU holds. */
export async function readLevelBytes(renderer, texture) {
  return bytesOf(texture, await readLevels(renderer, texture));
}

/** The direction of a point on each face, as OpenGL has it; s and t run from -1 to 1. */
const FACES = [
  (s, t) => [1, -t, -s],
  (s, t) => [-1, -t, s],
  (s, t) => [s, 1, t],
  (s, t) => [s, -1, -t],
  (s, t) => [s, -t, 1],
  (s, t) => [-s, -t, -1],
];

/** A quad for each layer or face, the first at the bottom. `at` is where to sample. */
function stackedQuads({ isCubeTexture, image }) {
  const count = isCubeTexture ? 6 : image.depth;
  const [position, at] = [[], []];
  for (let layer = 0; layer < count; layer++) {
    for (const corner of [0, 1, 2, 2, 1, 3]) {
      const [u, v] = [corner & 1, corner >> 1];
      position.push(2 * u - 1, (2 * (layer + v)) / count - 1, 0);
      at.push(...(isCubeTexture ? FACES[layer](2 * u - 1, 2 * v - 1) : [u, v, layer]));
    }
  }
  const geometry = new THREE.BufferGeometry()
    .setAttribute('position', new THREE.Float32BufferAttribute(position, 3))
    .setAttribute('at', new THREE.Float32BufferAttribute(at, 3));
  return { geometry, count };
}

async function layerMaterial(renderer, texture) {
  if (renderer.isWebGLRenderer) {
    const level = { value: 0 };
    const sampler = texture.isCubeTexture ? 'samplerCube' : 'sampler2DArray';
    const material = new THREE.ShaderMaterial({
      uniforms: { map: { value: texture }, level },
      vertexShader: `attribute vec3 at; varying vec3 place;
        void main() { place = at; gl_Position = vec4(position, 1.0); }`,
      fragmentShader: `uniform highp ${sampler} map; uniform float level; varying vec3 place;
        void main() { gl_FragColor = textureLod(map, place, level); }`,
    });
    return { material, level };
  }
  const { NodeMaterial, TSL } = await import('three/webgpu');
  const [at, level] = [TSL.attribute('at', 'vec3'), TSL.uniform(0)];
  // cubeTexture mirrors x, which is undone here.
  const fragmentNode = texture.isCubeTexture
    ? TSL.cubeTexture(texture, at.mul(TSL.vec3(-1, 1, 1)), level)
    : TSL.texture(texture, at.xy, level).depth(TSL.int(at.z.add(0.5)));
  return { material: Object.assign(new NodeMaterial(), { fragmentNode }), level };
}

const layerSizes = ({ isCubeTexture, image, mipmaps }) =>
  isCubeTexture ? image[0].mipmaps : mipmaps;

/**
 * Every level of an array or a cube, sampled at its texels' centres: floats, the layers or faces
 * one after another.
 */
export async function readLayers(renderer, texture) {
  const { geometry, count } = stackedQuads(texture);
  const { material, level } = await layerMaterial(renderer, texture);
  const mesh = new THREE.Mesh(geometry, Object.assign(material, { blending: THREE.NoBlending }));
  const levels = [];
  for (const { width, height } of layerSizes(texture)) {
    level.value = levels.length;
    levels.push(await capture(renderer, mesh, width, height * count));
  }
  return levels;
}

export async function readLayerBytes(renderer, texture) {
  return bytesOf(texture, await readLayers(renderer, texture));
}

/** The levels of an array or a cube, laid out as a chain's. */
export function cpuLayers(texture) {
  if (!texture.isCubeTexture) return cpuLevels(texture);
  return layerSizes(texture).map((_, level) =>
    texture.image.flatMap(({ mipmaps }) => [...mipmaps[level].data]),
  );
}

export const cpuLevels = (texture) => texture.mipmaps.map(({ data }) => [...data]);

export async function ktx2Loader(renderer) {
  const { KTX2Loader } = await import('three/addons/loaders/KTX2Loader.js');
  const transcoder = import.meta.resolve('three/addons/libs/basis/');
  return new KTX2Loader().setTranscoderPath(transcoder).detectSupport(renderer);
}

/** Waits for a condition, but not for ever. */
export async function until(isDone) {
  for (let waits = 0; !isDone(); waits++) {
    if (waits > 4000) throw new Error(`It never came true: ${isDone}`);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}

export async function loseAndRestoreContext({ domElement }) {
  const extension = domElement.getContext('webgl2').getExtension('WEBGL_lose_context');
  for (const [action, event] of [
    ['loseContext', 'webglcontextlost'],
    ['restoreContext', 'webglcontextrestored'],
  ]) {
    let hasHappened = false;
    domElement.addEventListener(event, () => {
      hasHappened = true;
    });
    extension[action]();
    await until(() => hasHappened);
  }
}
