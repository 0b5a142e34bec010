// Brings RGBA levels to the colour that an engine's own images have.

import { buildMipmaps } from '../build.js';
import { convertPixels } from '../convert-pixels.js';
import type { MipChain, MipLevel } from '../types.js';

function encodeSrgb(light: number): number {
  return light <= 0.0031308 ? light * 12.92 : 1.055 * light ** (1 / 2.4) - 0.055;
}

/** A level in linear light with sRGB's primaries, and with straight alpha. */
function lightOf(level: MipLevel, chain: MipChain): Float32Array {
  const { type, colorSpace, premultiplied, alpha: product = 'independent' } = chain;
  const { levels } = buildMipmaps(
    { ...level, format: 'rgba', type },
    { colorSpace, alpha: product, type: 'float', resize: 'none', levels: 1 },
  );
  const light = levels[0].data as Float32Array;
  if (!premultiplied) return light;
  for (let at = 0; at < light.length; at += 4) {
    const alpha = light[at + 3];
    if (alpha > 0) for (let i = at; i < at + 3; i++) light[i] /= alpha;
  }
  return light;
}

function recolor(chain: MipChain, colorSpace: 'srgb' | 'linear'): MipChain {
  const type = colorSpace === 'srgb' ? 'unsigned_byte' : chain.type;
  const levels = chain.levels.map((level) => {
    const data = lightOf(level, chain);
    if (colorSpace === 'srgb') {
      for (let i = 0; i < data.length; i++) if (i % 4 < 3) data[i] = encodeSrgb(data[i]);
    }
    return convertPixels({ ...level, data, format: 'rgba', type: 'float' }, { type });
  });
  return { ...chain, type, colorSpace, premultiplied: false, levels };
}

/**
 * The chain with straight alpha and sRGB's primaries. Ours is premultiplied in linear light, which
 * draws too bright where stored values are blended.
 */
export function toPlainColor(chain: MipChain): MipChain {
  if (!chain.premultiplied && chain.colorSpace !== 'display-p3') return chain;
  return recolor(chain, chain.colorSpace === 'linear' ? 'linear' : 'srgb');
}

/** A chain whose stored values are multiplied by alpha stays so, with sRGB's primaries. */
export function toSrgbProduct(chain: MipChain): MipChain {
  return chain.colorSpace === 'srgb' ? chain : multiplyByAlpha(recolor(chain, 'srgb'));
}

/** Linear light as sRGB bytes. */
export function toSrgbBytes(chain: MipChain): MipChain {
  return recolor(chain, 'srgb');
}

function multiplyLevel(level: MipLevel): MipLevel {
  const straight = level.data as Uint8Array;
  let bytes = straight;
  for (let at = 0; at < bytes.length; at += 4) {
    const alpha = bytes[at + 3];
    if (alpha === 255) continue;
    // The level may be a view of the caller's own pixels.
    if (bytes === straight) bytes = straight.slice();
    for (let i = at; i < at + 3; i++) bytes[i] = (bytes[i] * alpha + 127) / 255;
  }
  return { ...level, data: bytes };
}

/** RGBA bytes with the stored colour multiplied by alpha, as a browser does on upload. */
export function multiplyByAlpha(chain: MipChain): MipChain {
  return { ...chain, premultiplied: true, levels: chain.levels.map(multiplyLevel) };
}
