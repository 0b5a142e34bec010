import { MipmapError } from '../errors.js';
import { longestSide } from '../sizes/plan.js';
import { GL } from './enums.js';
import type { GluHost, GluLevel, GluPixelStore } from './host.js';
import { type Upload, uploadOf } from './webgl-upload.js';

type Context = WebGLRenderingContext | WebGL2RenderingContext;

function isWebGl2(gl: Context): gl is WebGL2RenderingContext {
  return 'texImage3D' in gl;
}

/** The pixel-store parameters that this context has. */
function storeParameters(gl: Context): Partial<Record<keyof GluPixelStore, number>> {
  const common = { unpackAlignment: gl.UNPACK_ALIGNMENT, packAlignment: gl.PACK_ALIGNMENT };
  if (!isWebGl2(gl)) return common;
  return {
    ...common,
    unpackRowLength: gl.UNPACK_ROW_LENGTH,
    unpackSkipRows: gl.UNPACK_SKIP_ROWS,
    unpackSkipPixels: gl.UNPACK_SKIP_PIXELS,
    unpackSkipImages: gl.UNPACK_SKIP_IMAGES,
    unpackImageHeight: gl.UNPACK_IMAGE_HEIGHT,
    packRowLength: gl.PACK_ROW_LENGTH,
    packSkipRows: gl.PACK_SKIP_ROWS,
    packSkipPixels: gl.PACK_SKIP_PIXELS,
  };
}

/** Runs an upload of tight rows from client memory, then puts the context's state back. */
function withTightRows(gl: Context, upload: () => void): void {
  const names = [
    ...Object.values(storeParameters(gl)),
    gl.UNPACK_FLIP_Y_WEBGL,
    gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL,
  ];
  const saved = names.map((name) => gl.getParameter(name));
  const buffer = isWebGl2(gl) ? gl.getParameter(gl.PIXEL_UNPACK_BUFFER_BINDING) : null;
  const bind = (bound: WebGLBuffer | null) =>
    buffer && isWebGl2(gl) && gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, bound);
  for (const name of names)
    gl.pixelStorei(name, name === gl.UNPACK_ALIGNMENT || name === gl.PACK_ALIGNMENT ? 1 : 0);
  bind(null);
  try {
    upload();
  } finally {
    bind(buffer);
    for (const [i, name] of names.entries()) gl.pixelStorei(name, saved[i]);
  }
}

function texImage(
  gl: Context,
  { target, level, width, height, depth }: GluLevel,
  { internalFormat, format, type, data }: Upload,
): void {
  if (target === GL.TEXTURE_3D && isWebGl2(gl)) {
    gl.texImage3D(target, level, internalFormat, width, height, depth, 0, format, type, data);
  } else {
    gl.texImage2D(
      target === GL.TEXTURE_1D ? GL.TEXTURE_2D : target,
      level,
      internalFormat,
      width,
      height,
      0,
      format,
      type,
      data,
    );
  }
}

/**
 * A host that uploads to the texture bound in a WebGL 1 or 2 context. A 1D texture goes to
 * TEXTURE_2D as N x 1. It honours the context's unpack state, leaves it as it found it, and
 * converts what WebGL cannot take.
 *
 * The internal format decides which channels are kept: a missing colour is 0, and a missing alpha
 * 1. Depth and index pixels are grey, with an index counting from 0 to 255. `TEXTURE_3D` on WebGL 1
 * gives `GLU.INVALID_OPERATION`. Cube faces and volumes have their own size limits.
 *
 * | Internal format | WebGL 2 | WebGL 1 |
 * | --- | --- | --- |
 * | 1, 2, 3, 4 | `LUMINANCE`, `LUMINANCE_ALPHA`, `RGB`, `RGBA`, in bytes | The same |
 * | Unsized, or up to 8 bits that WebGL lacks | Base format, bytes; `RED`, `RG` as `RGB` | The same |
 * | `INTENSITY`, of up to 8 bits | `LUMINANCE_ALPHA`, with the value in both | The same |
 * | 10 to 16 bits that WebGL lacks | `RGBA16F`, clamped to 0..1 | Base format, bytes |
 * | `DEPTH_COMPONENT`, `DEPTH_COMPONENT32` | `RGBA16F`, clamped to 0..1 | Base format, bytes |
 * | WebGL 2's sized colour | Itself; integer formats get the stored numbers | Base format, bytes |
 * | Depth of 16, 24 or 32F | Itself; a volume is grey `RGBA16F` | `LUMINANCE` |
 * | sRGB | `SRGB8_ALPHA8` | `SRGB_ALPHA_EXT`, else undecoded bytes |
 *
 * In place of bytes, 5_6_5, 4_4_4_4 and 5_5_5_1 stay packed if the internal format has the same
 * channels. `UNPACK_FLIP_Y_WEBGL` and `UNPACK_PREMULTIPLY_ALPHA_WEBGL` apply to each level.
 */
export function webglHost(gl: WebGLRenderingContext | WebGL2RenderingContext): GluHost {
  if (typeof gl?.texImage2D !== 'function' || gl.isContextLost()) {
    throw new MipmapError(
      'invalid-option',
      "webglHost needs a live WebGL context. Check what canvas.getContext('webgl2') returned.",
    );
  }
  const checkTarget = (target: number) => {
    if (target === GL.TEXTURE_3D && !isWebGl2(gl))
      throw new MipmapError('unsupported', '3D textures need a WebGL 2 context.');
  };
  const abilities = { webgl2: isWebGl2(gl), hasSrgb: () => gl.getExtension('EXT_sRGB') !== null };
  return {
    maxTextureSize: gl.getParameter(gl.MAX_TEXTURE_SIZE),
    fits(texture) {
      const { target } = texture;
      checkTarget(target);
      if (target === GL.TEXTURE_3D && isWebGl2(gl))
        return longestSide(texture) <= gl.getParameter(gl.MAX_3D_TEXTURE_SIZE);
      const isFace =
        target >= GL.TEXTURE_CUBE_MAP_POSITIVE_X && target <= GL.TEXTURE_CUBE_MAP_NEGATIVE_Z;
      return !isFace || longestSide(texture) <= gl.getParameter(gl.MAX_CUBE_MAP_TEXTURE_SIZE);
    },
    pixelStore: () =>
      Object.fromEntries(
        Object.entries(storeParameters(gl)).map(([key, name]) => [key, gl.getParameter(name)]),
      ),
    texImage(level) {
      checkTarget(level.target);
      // WebGL refuses to flip or premultiply a volume, so both are done here for every target.
      const upload = uploadOf(
        level,
        abilities,
        gl.getParameter(gl.UNPACK_FLIP_Y_WEBGL),
        gl.getParameter(gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL),
      );
      withTightRows(gl, () => texImage(gl, level, upload));
    },
  };
}
