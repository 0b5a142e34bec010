import { MipmapError, type MipmapOptions } from '@mipwright/core';
import { type Device, type GpuApi, gpu, warnOnce } from '@mipwright/core/internal';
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

export interface RendererDevice extends Device {
  maxLayers: number;
  /** The limits are a guess, since no renderer could be asked. */
  isAssumed: boolean;
}

/** Every WebGL 2 device in use has at least this. */
const ASSUMED_SIZE = 4096;
const ASSUMED_LAYERS = 256;
const THREE_REVISION = Number.parseInt(REVISION, 10);
/** An older WebGPURenderer throws on the levels of an array or a cube, or leaves them black. */
const FIRST_LAYERED_REVISION = 187;
/**
 * The first that is known to work out the Z of a normal map of two channels. Before 188, a
 * WebGPURenderer's materials share one shader whatever the formats of their normal maps.
 */
const FIRST_RG_NORMALS_REVISION = { webgl: 187, nodes: 188 };

export function checkRenderer<T extends Renderer | null | undefined>(renderer: T): T {
  if (!renderer || 'capabilities' in Object(renderer) || 'backend' in Object(renderer))
    return renderer;
  throw new MipmapError(
    'invalid-option',
    'Expected a WebGLRenderer or a WebGPURenderer. A LoadingManager goes second: new MipmapLoader(renderer, manager).',
  );
}

function backendOf(renderer: Renderer | undefined): Backend | undefined {
  return (renderer as { backend?: Backend } | undefined)?.backend;
}

function apiOf(renderer: Renderer | undefined): GpuApi {
  // An unknown device may be an iPhone, which cannot filter floats.
  if (!renderer) return { getExtension: () => null };
  // Three remembers these, whereas a lost context has none.
  if ('capabilities' in renderer) return { getExtension: (name) => renderer.extensions.has(name) };
  const { device, gl } = backendOf(renderer) ?? {};
  return device ?? { getExtension: (name) => gl?.getExtension(name) };
}

/** What the renderer can say at this moment, of a flat texture or of one with a `layout`. */
export function deviceOf(renderer: Renderer | undefined, layout?: string): RendererDevice {
  const backend = backendOf(renderer);
  const gl = (backend ? backend.gl : renderer?.getContext()) as Backend['gl'];
  // The device's limits, not the adapter's. A lost context answers null.
  const limits = backend?.device?.limits;
  const size: number | null | undefined =
    (layout === 'cube' ? gl?.getParameter(gl.MAX_CUBE_MAP_TEXTURE_SIZE) : undefined) ??
    (renderer as WebGLRenderer | undefined)?.capabilities?.maxTextureSize ??
    limits?.maxTextureDimension2D ??
    gl?.getParameter(gl.MAX_TEXTURE_SIZE);
  const layers =
    layout && (limits?.maxTextureArrayLayers ?? gl?.getParameter(gl.MAX_ARRAY_TEXTURE_LAYERS));
  // On WebGPURenderer, a map of one or two channels makes other materials lose channels too.
  const offered = gpu.formatsOffered(apiOf(renderer), { needsRgba: Boolean(backend || layout) });
  // Only WebGL takes packed shorts, and the WebGPU back end would take layers of floats for bytes.
  const needsWebGl = layout ? ['rgba32f'] : ['rgba4', 'rgb5a1'];
  return {
    maxSize: size ?? ASSUMED_SIZE,
    maxLayers: layers || ASSUMED_LAYERS,
    isAssumed: !size,
    isWebGpu: Boolean(limits),
    takesPictures: true,
    formats: gl ? offered : offered.filter((name) => !needsWebGl.includes(name)),
    // An array or a cube is sampled by the app's own shader.
    rebuildsZ: !layout && THREE_REVISION >= FIRST_RG_NORMALS_REVISION[backend ? 'nodes' : 'webgl'],
  };
}

/** A WebGPURenderer has no device before `init()`, which older versions refuse to run twice. */
export async function initialise(renderer: Renderer | undefined): Promise<void> {
  if (renderer && 'init' in renderer && !renderer.hasInitialized()) await renderer.init();
}

/** Refuses an array or a cube that the renderer cannot take at any size. */
export function checkLayers(renderer: Renderer | undefined, layout: string, layers: number): void {
  if (backendOf(renderer) && THREE_REVISION < FIRST_LAYERED_REVISION) {
    throw new MipmapError(
      'unsupported',
      `The WebGPURenderer of Three.js r${REVISION} cannot upload the levels of this ${layout}. ` +
        `Use r${FIRST_LAYERED_REVISION} or later, or WebGLRenderer.`,
    );
  }
  const { maxLayers } = deviceOf(renderer, layout);
  if (layout !== 'array' || layers <= maxLayers) return;
  throw new MipmapError(
    'too-large',
    `The array has ${layers} layers, and the limit is ${maxLayers}. ` +
      (renderer ? 'Split it into several.' : 'Pass the renderer, which may take more.'),
  );
}

/**
 * Says so, once, when a guessed limit is why a texture lost detail. `side` is its longest without
 * any limit.
 */
export function warnIfShrunk(device: RendererDevice, options: MipmapOptions, side: number): void {
  if (!device.isAssumed || Math.min(side, options.maxSize ?? side) <= device.maxSize) return;
  warnOnce(
    'assumed-size',
    `A texture was reduced to ${ASSUMED_SIZE} a side, because the renderer's limit is unknown. ` +
      'Pass the renderer (an initialised one, for createMipmapTexture) or call setRenderer.',
  );
}
