import { MipmapError, type MipmapOptions } from '@mipwright/core';
import { type adaptChain, warnOnce } from '@mipwright/core/internal';
import { REVISION, type WebGLRenderer } from 'three';
import type { WebGPURenderer } from 'three/webgpu';

/** Either of Three's renderers. */
export type Renderer = WebGLRenderer | WebGPURenderer;

interface Backend {
  device?: {
    limits: { maxTextureDimension2D: number; maxTextureArrayLayers: number };
    features: ReadonlySet<string>;
  } | null;
  gl?: WebGL2RenderingContext | null;
}

/** Every WebGL 2 device in use has at least this. */
const ASSUMED_SIZE = 4096;
const ASSUMED_LAYERS = 256;
/** An older WebGPURenderer throws on the levels of an array or a cube, or leaves them black. */
const FIRST_LAYERED_REVISION = 187;
/** The first that is known to work out the Z of a normal map of two channels. 180 does not. */
const FIRST_RG_NORMALS_REVISION = 187;

export type Target = Parameters<typeof adaptChain>[1];

export interface Gpu extends NonNullable<Target['gpu']> {
  maxSize: number;
  isWebGpu: boolean;
  /** The size is a guess, since no renderer could be asked. */
  isAssumed: boolean;
}

export function checkRenderer<T extends Renderer | null | undefined>(renderer: T): T {
  if (!renderer || 'capabilities' in Object(renderer) || 'backend' in Object(renderer))
    return renderer;
  throw new MipmapError(
    'invalid-option',
    'Expected a WebGLRenderer or a WebGPURenderer. A LoadingManager goes second: new MipmapLoader(renderer, manager).',
  );
}

/** What the renderer can say at this moment. */
export function gpuOf(renderer: Renderer | undefined): Gpu {
  const { capabilities, extensions } = (renderer ?? {}) as Partial<WebGLRenderer>;
  const backend = (renderer as { backend?: Backend } | undefined)?.backend;
  const { device, gl } = backend ?? {};
  // The device's limit, not the adapter's. A lost context answers null.
  const size: number | null | undefined =
    capabilities?.maxTextureSize ??
    device?.limits.maxTextureDimension2D ??
    gl?.getParameter(gl.MAX_TEXTURE_SIZE);
  const floatFilter = 'OES_texture_float_linear';
  return {
    maxSize: size ?? ASSUMED_SIZE,
    isAssumed: !size,
    isWebGpu: Boolean(device),
    filtersFloats: backend
      ? Boolean(device?.features.has('float32-filterable') ?? gl?.getExtension(floatFilter))
      : (extensions?.has(floatFilter) ?? true),
    // On WebGPURenderer, a map of one or two channels makes other materials lose channels too.
    needsRgba: backend !== undefined,
    hasPackedShorts: capabilities !== undefined,
    rebuildsZ: Number.parseInt(REVISION, 10) >= FIRST_RG_NORMALS_REVISION,
  };
}

/** A WebGPURenderer has no device before `init()`, which older versions refuse to run twice. */
export async function readyGpuOf(renderer: Renderer | undefined): Promise<Gpu> {
  if (renderer && 'init' in renderer && !renderer.hasInitialized()) await renderer.init();
  return gpuOf(renderer);
}

/** What the renderer can do for an array or a cube. Refuses one that it cannot take at any size. */
export async function layeredGpuOf(
  renderer: Renderer | undefined,
  layout: 'array' | 'cube',
  layers: number,
): Promise<Gpu> {
  const gpu = await readyGpuOf(renderer);
  const { backend } = (renderer ?? {}) as { backend?: Backend };
  if (backend && Number.parseInt(REVISION, 10) < FIRST_LAYERED_REVISION) {
    throw new MipmapError(
      'unsupported',
      `The WebGPURenderer of Three.js r${REVISION} cannot upload the levels of this ${layout}. ` +
        `Use r${FIRST_LAYERED_REVISION} or later, or WebGLRenderer.`,
    );
  }
  const gl = (backend ? backend.gl : renderer?.getContext()) as Backend['gl'];
  const mostLayers: number =
    backend?.device?.limits.maxTextureArrayLayers ??
    gl?.getParameter(gl.MAX_ARRAY_TEXTURE_LAYERS) ??
    ASSUMED_LAYERS;
  if (layout === 'array' && layers > mostLayers) {
    throw new MipmapError(
      'too-large',
      `The array has ${layers} layers, and the limit is ${mostLayers}. ` +
        (renderer ? 'Split it into several.' : 'Pass the renderer, which may take more.'),
    );
  }
  const cubeSize = layout === 'cube' && gl?.getParameter(gl.MAX_CUBE_MAP_TEXTURE_SIZE);
  // The WebGPU back end would take these floats for bytes.
  const filtersFloats = gpu.filtersFloats && Boolean(gl);
  return { ...gpu, maxSize: cubeSize || gpu.maxSize, needsRgba: true, filtersFloats };
}

export function targetFor(gpu: Gpu, { maxSize = gpu.maxSize, flipY }: MipmapOptions): Target {
  return { maxSize: Math.min(gpu.maxSize, maxSize), flipY, gpu };
}

/**
 * Says so, once, when a guessed limit is why a texture lost detail. `side` is its longest without
 * any limit.
 */
export function warnIfShrunk(gpu: Gpu, options: MipmapOptions, side: number): void {
  if (!gpu.isAssumed || Math.min(side, options.maxSize ?? side) <= gpu.maxSize) return;
  warnOnce(
    'assumed-size',
    `A texture was reduced to ${ASSUMED_SIZE} a side, because the renderer's limit is unknown. ` +
      'Pass the renderer (an initialised one, for createMipmapTexture) or call setRenderer.',
  );
}
