import { MipmapError } from '../errors.js';
import { asErrorCode, buildTexture, type LevelRange, type Pixels, scaleImage } from './calls.js';
import { gluErrorString } from './enums.js';
import type { GluHost, GluTexture } from './host.js';

/**
 * GLU's functions, with C's signatures. Each returns 0 or a GLU error code.
 *
 * Each side goes to the nearest power of two, and up from exactly between; all are then halved
 * until the texture fits. The image is rescaled once, by area, though all but the 2D builder
 * enlarge linearly, as bitmaps do. Each level comes from the rounded one before. The integer mean
 * of 2x2 texels is rounded, and those of 2 texels and of volumes are cut toward zero. Floats are
 * not clamped. A bitmap's levels are `UNSIGNED_SHORT`. The target is passed on unchecked. The
 * Levels variants neither rescale nor obey the host's size limit.
 *
 * A builder returns the first of these that applies:
 *
 * | Cause | Code |
 * | --- | --- |
 * | An unknown format, type or internal format, or `STENCIL_INDEX` | `INVALID_ENUM` |
 * | A packed type with a format that it cannot hold | `INVALID_OPERATION` |
 * | A side below 1 | `INVALID_VALUE` |
 * | `BITMAP` in 3D | `INVALID_ENUM` |
 * | A side above 65,536, or more than 2^28 texels | `OUT_OF_MEMORY` |
 * | Levels variants: a side that is no power of two, or a negative `base` | `INVALID_VALUE` |
 * | Levels variants: not `level <= base <= max <=` the last level | `INVALID_VALUE` |
 * | Data too short | `INVALID_VALUE` |
 * | Not even one texel passes the proxy test | `OUT_OF_MEMORY` |
 */
// biome-ignore format: one line for each C prototype
export interface Glu {
  /** Builds and uploads every level of a 1D texture, as UNSIGNED_SHORT. */
  gluBuild1DMipmaps(target: number, internalFormat: number, width: number, format: number, type: number, data: Pixels): number;
  /** Builds and uploads every level of a 2D texture or cube face. */
  gluBuild2DMipmaps(target: number, internalFormat: number, width: number, height: number, format: number, type: number, data: Pixels): number;
  /** Builds and uploads every level of a 3D texture. */
  gluBuild3DMipmaps(target: number, internalFormat: number, width: number, height: number, depth: number, format: number, type: number, data: Pixels): number;
  /** `data` is level number `level`; uploads levels `base` to `max`. */
  gluBuild1DMipmapLevels(target: number, internalFormat: number, width: number, format: number, type: number, level: number, base: number, max: number, data: Pixels): number;
  /** `data` is level number `level`; uploads levels `base` to `max`. */
  gluBuild2DMipmapLevels(target: number, internalFormat: number, width: number, height: number, format: number, type: number, level: number, base: number, max: number, data: Pixels): number;
  /** `data` is level number `level`; uploads levels `base` to `max`. */
  gluBuild3DMipmapLevels(target: number, internalFormat: number, width: number, height: number, depth: number, format: number, type: number, level: number, base: number, max: number, data: Pixels): number;
  /** Rescales and converts an image into `dataOut`, which the pack state lays out. */
  gluScaleImage(format: number, wIn: number, hIn: number, typeIn: number, dataIn: Pixels, wOut: number, hOut: number, typeOut: number, dataOut: Pixels): number;
  /** The text for a GL or GLU error code, or `null`. */
  gluErrorString(error: number): string | null;
}

/**
 * GLU's mipmap functions for ported OpenGL code.
 *
 * @example
 * const glu = createGlu(webglHost(gl));
 * glu.gluBuild2DMipmaps(GL.TEXTURE_2D, 3, width, height, GL.BGR, GL.UNSIGNED_BYTE, pixels);
 */
export function createGlu(host: GluHost): Glu {
  if (typeof host?.texImage !== 'function' || !(host.maxTextureSize >= 1)) {
    throw new MipmapError(
      'invalid-option',
      'createGlu needs a host with maxTextureSize and texImage. For a WebGL context, pass webglHost(gl).',
    );
  }
  const build = (dimensions: 1 | 2 | 3, texture: GluTexture, data: Pixels, range?: LevelRange) =>
    asErrorCode(() => buildTexture(host, dimensions, texture, data, range));
  return {
    gluBuild1DMipmaps: (target, internalFormat, width, format, type, data) =>
      build(1, { target, internalFormat, width, height: 1, depth: 1, format, type }, data),
    gluBuild2DMipmaps: (target, internalFormat, width, height, format, type, data) =>
      build(2, { target, internalFormat, width, height, depth: 1, format, type }, data),
    gluBuild3DMipmaps: (target, internalFormat, width, height, depth, format, type, data) =>
      build(3, { target, internalFormat, width, height, depth, format, type }, data),
    gluBuild1DMipmapLevels: (target, internalFormat, width, format, type, level, base, max, data) =>
      build(1, { target, internalFormat, width, height: 1, depth: 1, format, type }, data, {
        level,
        base,
        max,
      }),
    gluBuild2DMipmapLevels: (
      target,
      internalFormat,
      width,
      height,
      format,
      type,
      level,
      base,
      max,
      data,
    ) =>
      build(2, { target, internalFormat, width, height, depth: 1, format, type }, data, {
        level,
        base,
        max,
      }),
    gluBuild3DMipmapLevels: (
      target,
      internalFormat,
      width,
      height,
      depth,
      format,
      type,
      level,
      base,
      max,
      data,
    ) =>
      build(3, { target, internalFormat, width, height, depth, format, type }, data, {
        level,
        base,
        max,
      }),
    gluScaleImage: (format, wIn, hIn, typeIn, dataIn, wOut, hOut, typeOut, dataOut) =>
      asErrorCode(() =>
        scaleImage(
          host,
          format,
          { width: wIn, height: hIn, type: typeIn, data: dataIn },
          { width: wOut, height: hOut, type: typeOut, data: dataOut },
        ),
      ),
    gluErrorString,
  };
}
