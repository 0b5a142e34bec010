import type { MipChain } from '@mipwright/core';
import { convertPixels, warnOnce } from '@mipwright/core/internal';
import {
  DOMAdapter,
  getResolutionOfUrl,
  getTestContext,
  type TextureSource,
  type TextureSourceOptions,
} from 'pixi.js';
import { multiplyByAlpha, toSrgbBytes } from '../color.js';
import { loadLevels } from '../load-levels.js';
import { type Request, wrapModes } from '../options.js';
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

/** Pixi uploads levels of bytes alone. A wider type holds linear light, unless it holds data. */
function toBytes(chain: MipChain, { url, options }: Request): MipChain {
  if (chain.type === 'unsigned_byte') return chain;
  const { preset, colorSpace, normal } = options;
  if (preset === 'data' || preset === 'normal' || normal || colorSpace === 'linear') {
    const type = 'unsigned_byte';
    const levels = chain.levels.map((level) =>
      convertPixels({ ...level, type: chain.type }, { type }),
    );
    return { ...chain, type, levels };
  }
  if (!preset && !colorSpace) {
    warnOnce(
      'pixi-bytes',
      `${url}: PixiJS takes bytes, so this texture was encoded as sRGB colour, which is wrong ` +
        "for data. Bake it with type=unsigned_byte, or pass preset: 'color' or 'data'.",
    );
  }
  return toSrgbBytes(chain);
}

/** `given` is an asset's `data`, which means what it does for a PNG. */
export async function loadSource(
  request: Request,
  given: TextureSourceOptions = {},
): Promise<TextureSource> {
  const { url } = request;
  const options = { ...request.options };
  if (given.alphaMode === 'premultiplied-alpha') options.alpha = 'premultiplied';
  const device = { engine: 'PixiJS', maxSize: maxSize(), filtersFloats: true, flipY: false };
  const chain = toBytes(await loadLevels({ ...request, options }, device), request);

  const staysStraight = given.alphaMode === 'no-premultiply-alpha';
  const levels = chain.levels.map(({ data }) => data as Uint8Array);
  const isReady = staysStraight || options.alpha === 'premultiplied';
  const wrap = given.addressMode ? undefined : wrapModes(ADDRESS_MODES, chain, options);
  return new ChainSource(chain, {
    label: url,
    ...(wrap && { addressModeU: wrap[0], addressModeV: wrap[1] }),
    ...given,
    // Some bundlers escape the @ of @2x.
    resolution: given.resolution || getResolutionOfUrl(url.replaceAll('%40', '@')),
    // Pixi's WebGPU renderer does not multiply levels on upload.
    resource: isReady ? levels : levels.map(multiplyByAlpha),
    alphaMode: staysStraight ? 'no-premultiply-alpha' : 'premultiplied-alpha',
  });
}
