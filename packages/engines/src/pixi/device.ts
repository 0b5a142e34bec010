// A Pixi texture belongs to no renderer, so it must suit whichever the page may make.
import { gpu } from '@mipwright/core/internal';
import { blockDataMap, DOMAdapter, getTestContext, type TEXTURE_FORMATS } from 'pixi.js';
import type { EngineDevice } from '../load-levels.js';

/** Pixi asks WebGPU for no more than the default limit. */
const WEBGPU_SIZE = 8192;

/** Wide types become bytes in the end, so the GPU need not have these. */
const PLAIN_FORMATS = ['rgba8', 'rgba16f', 'rgba32f'];

/** Pixi blends and shows stored values, so the GPU must not decode sRGB. */
const FORMATS: Record<string, TEXTURE_FORMATS> = {
  rgba8: 'rgba8unorm',
  bc7: 'bc7-rgba-unorm',
  bc1: 'bc1-rgba-unorm',
  astc: 'astc-4x4-unorm',
  etc2: 'etc2-rgb8unorm',
};

export function pixiFormatOf(name: string): TEXTURE_FORMATS {
  // Pixi's WebGPU uploader would take this format's blocks for texels.
  if (name === 'etc2')
    blockDataMap[FORMATS.etc2] ??= { blockBytes: 8, blockWidth: 4, blockHeight: 4 };
  return FORMATS[name];
}

let blockFormats: Promise<string[]> | undefined;

async function findBlockFormats(): Promise<string[]> {
  const adapter = await DOMAdapter.get()
    .getNavigator()
    .gpu?.requestAdapter()
    .catch(() => null);
  // Pixi's test context is WebGL 1, which its renderer is only as a last resort.
  const gl = DOMAdapter.get().createCanvas(1, 1).getContext('webgl2') ?? getTestContext();
  const [first = [], second = first] = [gl, adapter].flatMap((api) =>
    api ? [gpu.formatsOffered(api, { needsRgba: true })] : [],
  );
  return first.filter((name) => name in FORMATS && second.includes(name));
}

function maxSize(): number {
  const gl = getTestContext();
  const webGlSize: number = gl?.getParameter(gl.MAX_TEXTURE_SIZE) ?? WEBGPU_SIZE;
  return DOMAdapter.get().getNavigator().gpu ? Math.min(webGlSize, WEBGPU_SIZE) : webGlSize;
}

export async function deviceFor(
  compresses: boolean,
  staysStraight: boolean,
): Promise<EngineDevice> {
  if (compresses) blockFormats ??= findBlockFormats();
  return {
    engine: 'PixiJS',
    maxSize: maxSize(),
    formats: [...PLAIN_FORMATS, ...((compresses && (await blockFormats)) || [])],
    needsBytes: true,
    flipY: false,
    // Pixi's WebGPU renderer does not multiply levels on upload.
    alpha: staysStraight ? 'straight' : 'multiplied',
  };
}
