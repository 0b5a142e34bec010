import { convertPixels } from '../convert-pixels.js';
import { MipmapError, messageOf, show } from '../errors.js';
import { ENCODERS_TEXT } from '../generated/encoders-binary.js';
import { binaryOf } from '../kernels/binary-of-text.js';
import { toLevel } from '../pipeline/resampling/rows.js';
import { FORMATS, hasRgb, type TexelFormat } from '../pixels/formats.js';
import { rasterOfImage } from '../raster.js';
import type { ColorSpace, MipChain, MipLevel, Size } from '../types.js';
import { isNormalMap } from '../usage/recognise-normals.js';
import { BLOCK_FORMATS, type BlockFormat, encodeLevel } from './encode-level.js';

let encoders: WebAssembly.Instance | undefined;

/** RGBA is checked, but not copied. */
function asRgba(level: MipLevel & TexelFormat): MipLevel {
  if (level.format !== 'rgba') return convertPixels(level, { format: 'rgba' });
  return toLevel(rasterOfImage(level), true);
}

function startEncoders(): WebAssembly.Instance {
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(binaryOf(ENCODERS_TEXT)));
  } catch (cause) {
    throw new MipmapError(
      'unsupported',
      `Compressing needs WebAssembly SIMD, which could not be started (${messageOf(cause)}). Use ` +
        "the plain levels, or if a Content Security Policy is the cause, add 'wasm-unsafe-eval' " +
        'to script-src.',
      { cause },
    );
  }
}

function refuse(message: string): never {
  throw new MipmapError('unsupported', message);
}

function checkArguments(chain: MipChain, format: BlockFormat): void {
  if (!BLOCK_FORMATS.includes(format)) {
    throw new MipmapError(
      'invalid-option',
      `The format must be one of ${BLOCK_FORMATS.join(', ')}; got ${show(format)}.`,
    );
  }
  if (!Array.isArray(chain?.levels) || !chain.levels.length || !(chain.format in FORMATS)) {
    throw new MipmapError(
      'invalid-image',
      `Expected a chain of levels, such as buildMipmaps gives; got ${show(chain)}.`,
    );
  }
  if (chain.type !== 'unsigned_byte') {
    refuse(`Blocks hold 8-bit channels, not ${chain.type}. Build with type: 'unsigned_byte'.`);
  }
  if (chain.depth > 1 && !chain.layout) {
    refuse("Blocks cannot hold a volume. If its slices are layers, build with layout: 'array'.");
  }
  const hasTwoChannels = format === 'bc5' || format === 'eac_rg11';
  if (!hasRgb(chain.format) && !(hasTwoChannels && chain.format === 'rg')) {
    const taken = hasTwoChannels ? 'rg, rgb or rgba' : 'rgb or rgba';
    refuse(`${format} takes a chain of ${taken}, not ${chain.format}. Build with format: 'rgba'.`);
  }
  if (hasTwoChannels && chain.colorSpace !== 'linear') {
    refuse(
      `${format} has no ${chain.colorSpace} form. Build with the normal or data preset, or use ` +
        'bc7 or astc for colour.',
    );
  }
}

function isOpaque({ data }: MipLevel): boolean {
  for (let at = 3; at < data.length; at += 4) if (data[at] !== 255) return false;
  return true;
}

/**
 * Encodes a chain of 8-bit RGB or RGBA as GPU blocks of 4x4 texels, on this thread.
 *
 * | Format | Holds | Bytes a texel |
 * | --- | --- | --- |
 * | `bc7`, `astc` | RGBA | 1 |
 * | `bc5`, `eac_rg11` | Red and green of a linear chain, which may also be `rg` | 1 |
 * | `bc1`, `etc2` | RGB; colour that is not opaque is refused | 1/2 |
 *
 * Each level keeps its size, and its `data` is whole blocks, one layer after another. WebGPU, and
 * WebGL's BC formats, need level 0's sides to be multiples of 4. Blocks cannot be flipped, so build
 * the chain in the row order that you upload.
 *
 * In colour with straight alpha, clearer texels get less precision. A chain that is recognised as
 * a normal map is made unit length before `bc5` or `eac_rg11` drops its z.
 *
 * @example
 * const { levels } = compressChain(buildMipmaps(image, { preset: 'color' }), 'bc7');
 * const format = gl.getExtension('EXT_texture_compression_bptc').COMPRESSED_SRGB_ALPHA_BPTC_UNORM_EXT;
 * levels.forEach(({ data, width, height }, level) => {
 *   gl.compressedTexImage2D(gl.TEXTURE_2D, level, format, width, height, 0, data);
 * });
 */
export function compressChain(
  chain: MipChain,
  format: 'bc7' | 'astc' | 'bc5' | 'eac_rg11' | 'bc1' | 'etc2',
): { format: typeof format; colorSpace: ColorSpace; levels: (Size & { data: Uint8Array })[] } {
  checkArguments(chain, format);
  encoders ??= startEncoders();
  const instance = encoders;
  const { colorSpace, type } = chain;
  const isColor = colorSpace !== 'linear';
  const hints = { alphaIsOpacity: isColor && !chain.premultiplied, isNormalMap: false };

  const levels = chain.levels.map((level, index) => {
    const rgba = asRgba({ ...level, format: chain.format, type });
    const { width, height, depth } = rgba;
    if (index === 0) {
      const layers = { data: rgba.data, width, height: height * depth };
      hints.isNormalMap = !isColor && hasRgb(chain.format) && isNormalMap(layers, 4);
      if ((format === 'bc1' || format === 'etc2') && isColor && !isOpaque(rgba)) {
        refuse(
          `${format} has no alpha, and this chain is not opaque. Use bc7 or astc, or build with ` +
            "format: 'rgb' to drop alpha.",
        );
      }
    }
    return { data: encodeLevel(instance, rgba, format, hints), width, height, depth };
  });
  return { format, colorSpace, levels };
}
