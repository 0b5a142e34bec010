import { type GpuChain, warnOnce } from '@mipwright/core/internal';
import {
  DOMAdapter,
  getResolutionOfUrl,
  getTestContext,
  type TextureSource,
  type TextureSourceOptions,
} from 'pixi.js';
import { type EngineDevice, loadLevels, rgbaFormats } from '../load-levels.js';
import { type Load, wrapModes } from '../options.js';
import { ChainSource } from './chain-source.js';

const ADDRESS_MODES = {
  clamp: 'clamp-to-edge',
  repeat: 'repeat',
  mirror: 'mirror-repeat',
} as const;

/** Pixi asks WebGPU for no more than the default limit. */
const WEBGPU_SIZE = 8192;

/** A Pixi texture belongs to no renderer, so it must fit whichever the page may make. */
function maxSize(): number {
  const gl = getTestContext();
  const webGlSize: number = gl?.getParameter(gl.MAX_TEXTURE_SIZE) ?? WEBGPU_SIZE;
  return DOMAdapter.get().getNavigator().gpu ? Math.min(webGlSize, WEBGPU_SIZE) : webGlSize;
}

function warnIfTakenForColor({ builtType, usage }: GpuChain, { url, options }: Load): void {
  if (builtType === 'unsigned_byte' || !usage.isAssumed || options.colorSpace) return;
  warnOnce(
    'pixi-bytes',
    `${url}: PixiJS takes bytes, so this texture was encoded as sRGB colour, which is wrong ` +
      "for data. Bake it with type=unsigned_byte, or pass preset: 'color' or 'data'.",
  );
}

/** `given` is an asset's `data`, which means what it does for a PNG. */
export async function loadSource(
  load: Load,
  given: TextureSourceOptions = {},
): Promise<TextureSource> {
  const { url } = load;
  const options = { ...load.options };
  if (given.alphaMode === 'premultiplied-alpha') options.alpha = 'premultiplied';
  const staysStraight = given.alphaMode === 'no-premultiply-alpha';
  const device: EngineDevice = {
    engine: 'PixiJS',
    maxSize: maxSize(),
    formats: rgbaFormats(true),
    needsBytes: true,
    flipY: false,
    // Pixi's WebGPU renderer does not multiply levels on upload.
    alpha: staysStraight ? 'straight' : 'multiplied',
  };
  const chain = await loadLevels({ ...load, options }, device);
  warnIfTakenForColor(chain, load);

  const wrap = given.addressMode ? undefined : wrapModes(ADDRESS_MODES, chain, options);
  return new ChainSource(chain, {
    label: url,
    ...(wrap && { addressModeU: wrap[0], addressModeV: wrap[1] }),
    ...given,
    // Some bundlers escape the @ of @2x.
    resolution: given.resolution || getResolutionOfUrl(url.replaceAll('%40', '@')),
    resource: chain.levels.map(({ data }) => data as Uint8Array),
    alphaMode: staysStraight ? 'no-premultiply-alpha' : 'premultiplied-alpha',
  });
}
