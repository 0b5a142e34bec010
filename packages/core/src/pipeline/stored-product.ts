// `alpha: 'premultiplied-srgb'`: colour whose encoded values were multiplied by alpha. It is divided
// again, filtered in linear light like any other, and multiplied as it was.
import type { Settings } from '../options/settings.js';
import { type Raster, rasterOfLevel } from '../raster.js';
import type { MipLevel } from '../types.js';
import { conversionRecipe } from './choose-recipe.js';
import { convert } from './levels.js';
import { FLOAT_RGBA, plainRecipe } from './resampling/recipe.js';

const RGBA8 = { format: 'rgba', type: 'unsigned_byte' } as const;

interface Parts {
  straight: Raster;
  /** Colour above its alpha, which blends as added light. No straight colour can hold it. */
  glow?: Raster;
}

function split(source: Raster): Parts {
  const isBytes = source.type === 'unsigned_byte';
  const working = isBytes ? RGBA8 : FLOAT_RGBA;
  const [one, rounding] = isBytes ? [255, 0.5] : [1, 0];
  const level = convert(source, plainRecipe(source, working), false);
  const { data } = level;
  let glow: Uint8Array | undefined;
  for (let at = 0; at < data.length; at += 4) {
    const alpha = data[at + 3];
    if (alpha >= one) continue;
    for (let i = at; i < at + 3; i++) {
      if (data[i] > alpha) {
        glow ??= new Uint8Array(data.length);
        glow[i] = Math.min(255, Math.round(((data[i] - alpha) * 255) / one));
      }
      data[i] = alpha > 0 ? (Math.min(data[i], alpha) * one) / alpha + rounding : 0;
    }
  }
  const straight = rasterOfLevel(level, working);
  return { straight, glow: glow && rasterOfLevel({ ...level, data: glow }, RGBA8) };
}

/** In place. */
function join({ data }: MipLevel, glow?: MipLevel): void {
  for (let at = 0; at < data.length; at += 4) {
    const alpha = data[at + 3];
    if (alpha === 255 && !glow) continue;
    for (let i = at; i < at + 3; i++) {
      data[i] = Math.min(255, (data[i] * alpha + 127) / 255 + (glow ? glow.data[i] : 0));
    }
  }
}

/** The output holds linear light, or `premultiply` asks for a product in it. */
export function leavesStoredProduct({ outputColorSpace, premultiply }: Settings): boolean {
  return outputColorSpace === 'linear' || premultiply;
}

export function buildStoredProduct(
  source: Raster,
  settings: Settings,
  build: (source: Raster, settings: Settings) => MipLevel[],
): MipLevel[] {
  const { straight, glow } = split(source);
  const weighted: Settings = { ...settings, alpha: 'weighted', bleed: false, shareBase: true };
  if (leavesStoredProduct(settings)) return build(straight, { ...weighted, premultiply: true });

  const levels = build(straight, { ...weighted, ...RGBA8 });
  const asStored: Settings = { ...weighted, alpha: 'independent', alphaTest: false };
  const glows =
    glow &&
    build(glow, { ...asStored, ...RGBA8, colorSpace: 'linear', outputColorSpace: 'linear' });
  return levels.map((level, index) => {
    join(level, glows?.[index]);
    const product = rasterOfLevel(level, RGBA8);
    return convert(product, conversionRecipe(product, asStored), true);
  });
}
