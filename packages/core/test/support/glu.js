import { createGlu, GL } from '@mipwright/core/glu';
import { CHANNELS, pack, unpack } from './kinds.js';

export const enumOf = (name) => GL[name.toUpperCase()];

/** GLU over a host that keeps a copy of each upload in `levels`. */
export function recordingGlu({
  pixelStore = { unpackAlignment: 1, packAlignment: 1 },
  ...host
} = {}) {
  const levels = [];
  const texImage = (level) =>
    levels.push({ ...level, data: new level.data.constructor(level.data) });
  return {
    levels,
    glu: createGlu({ maxTextureSize: 4096, pixelStore: () => pixelStore, texImage, ...host }),
  };
}

/**
 * Calls the builder for as many dimensions as `sides` has. `values` are each level's channel
 * values.
 */
export function build(
  sides,
  values,
  { format = 'luminance', type = 'unsigned_byte', range, ...host } = {},
) {
  const [width, height, depth] = sides;
  const data = Array.isArray(values)
    ? pack(values, { width, height, depth }, { format, type }).data
    : values;
  const { glu, levels } = recordingGlu(host);
  const name = `gluBuild${sides.length}DMipmap${range ? 'Levels' : 's'}`;
  const code = glu[name](
    GL[`TEXTURE_${sides.length}D`],
    GL.RGBA,
    ...sides,
    enumOf(format),
    enumOf(type),
    ...(range ?? []),
    data,
  );
  const uploaded = {
    format,
    type: sides.length === 1 || type === 'bitmap' ? 'unsigned_short' : type,
  };
  return { code, levels, values: levels.map((level) => unpack(level, uploaded)) };
}

/** The channel values that gluScaleImage writes. */
export function scale(
  [wIn, hIn],
  values,
  [width, height],
  { format = 'luminance', type = 'unsigned_byte', typeOut = type, ...host } = {},
) {
  const data = Array.isArray(values)
    ? pack(values, { width: wIn, height: hIn }, { format, type }).data
    : values;
  const out = new ArrayBuffer(width * height * 16);
  const code = recordingGlu(host).glu.gluScaleImage(
    enumOf(format),
    wIn,
    hIn,
    enumOf(type),
    data,
    width,
    height,
    enumOf(typeOut),
    out,
  );
  if (code !== 0) throw new Error(`gluScaleImage returned ${code}`);
  const kind = { format, type: typeOut };
  const level = pack(
    new Array(width * height * CHANNELS[format].length).fill(0),
    { width, height },
    kind,
  );
  return unpack({ ...level, data: new level.data.constructor(out, 0, level.data.length) });
}
