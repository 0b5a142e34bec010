// Turns a level that desktop GL would take into one that WebGL takes and samples alike.
import { convert } from '../pipeline/levels.js';
import { plainRecipe } from '../pipeline/resampling/recipe.js';
import {
  FORMATS,
  type Format,
  hasAlpha,
  oneOf,
  type PixelType,
  type TexelFormat,
  TYPES,
  type TypedArray,
} from '../pixels/formats.js';
import { toHalf } from '../pixels/half.js';
import { flipped, rasterOfLevel } from '../raster.js';
import { formatOfEnum, GL, typeOfEnum } from './enums.js';
import type { GluLevel } from './host.js';
import { INTERNAL_FORMATS, type InternalFormat, internalFormatOf } from './internal-formats.js';

export interface Upload {
  internalFormat: number;
  format: number;
  type: number;
  data: TypedArray;
}

export interface Abilities {
  webgl2: boolean;
  /** Whether WebGL 1 has EXT_sRGB; asking enables it. */
  hasSrgb(): boolean;
}

/** What WebGL stores: `channels` says which of the pixel's r, g, b and a (or 0 or 1) go in each. */
interface Plan {
  internalFormat: number;
  format: number;
  type: PixelType;
  channels: string;
}

/** Each base format as RGBA, and as the narrowest format that WebGL 1 has. */
const BASES: Record<string, { rgba: string; format: Format; channels: string }> = {
  a: { rgba: '000a', format: 'alpha', channels: 'a' },
  l: { rgba: 'rrr1', format: 'luminance', channels: 'r' },
  d: { rgba: 'rrr1', format: 'luminance', channels: 'r' },
  la: { rgba: 'rrra', format: 'luminance_alpha', channels: 'ra' },
  i: { rgba: 'rrrr', format: 'luminance_alpha', channels: 'rr' },
  r: { rgba: 'r001', format: 'rgb', channels: 'r00' },
  rg: { rgba: 'rg01', format: 'rgb', channels: 'rg0' },
  rgb: { rgba: 'rgb1', format: 'rgb', channels: 'rgb' },
  rgba: { rgba: 'rgba', format: 'rgba', channels: 'rgba' },
};
/** By channel count. */
const COLOR_FORMATS = [GL.RED, GL.RG, GL.RGB, GL.RGBA];
const INTEGER_FORMATS = [0x8d94, 0x8228, 0x8d98, 0x8d99];
const PACKED_IN_WEBGL: PixelType[] = [
  'unsigned_short_5_6_5',
  'unsigned_short_4_4_4_4',
  'unsigned_short_5_5_5_1',
];

function planOf(
  { gl, base, storage, integer }: InternalFormat,
  given: TexelFormat,
  volume: boolean,
  can: Abilities,
): Plan {
  const { rgba, format, channels } = BASES[base];
  if (storage === 'srgb' && (can.webgl2 || can.hasSrgb())) {
    const [internalFormat, uploadFormat] = can.webgl2
      ? [GL.SRGB8_ALPHA8, GL.RGBA]
      : [GL.SRGB_ALPHA, GL.SRGB_ALPHA];
    return { internalFormat, format: uploadFormat, type: 'unsigned_byte', channels: rgba };
  }
  if (can.webgl2 && storage && storage !== 'srgb') {
    // WebGL has no depth volumes.
    if (storage === 'deep' || (base === 'd' && volume))
      return { internalFormat: GL.RGBA16F, format: GL.RGBA, type: 'half_float', channels: rgba };
    if (base === 'd')
      return { internalFormat: gl, format: GL.DEPTH_COMPONENT, type: storage, channels: 'r' };
    return {
      internalFormat: gl,
      format: (integer ? INTEGER_FORMATS : COLOR_FORMATS)[base.length - 1],
      type: storage,
      channels: base,
    };
  }
  const staysPacked = base === given.format && PACKED_IN_WEBGL.includes(given.type);
  return {
    internalFormat: FORMATS[format].gl,
    format: FORMATS[format].gl,
    type: staysPacked ? given.type : 'unsigned_byte',
    channels,
  };
}

function pickChannels(rgba: TypedArray, { type, channels }: Plan): TypedArray {
  const picked = new TYPES[type].array((rgba.length / 4) * channels.length);
  const one = type === 'half_float' ? toHalf(1) : oneOf(TYPES[type]);
  [...channels].forEach((name, channel) => {
    const lane = 'rgba'.indexOf(name);
    const constant = name === '1' ? one : 0;
    for (let from = 0, to = channel; to < picked.length; from += 4, to += channels.length) {
      picked[to] = lane < 0 ? constant : rgba[from + lane];
    }
  });
  return picked;
}

export function uploadOf(
  level: GluLevel,
  can: Abilities,
  flipY: boolean,
  premultiply: boolean,
): Upload {
  let given: TexelFormat = {
    format: formatOfEnum(level.format) as Format,
    type: typeOfEnum(level.type) as PixelType,
  };
  // The 1D functions pass any internal format on.
  const wanted = internalFormatOf(level.internalFormat) ?? INTERNAL_FORMATS.RGBA;
  const plan = planOf(wanted, given, level.target === GL.TEXTURE_3D, can);

  const integer = wanted.integer && can.webgl2;
  let source = rasterOfLevel(level, given);
  if (given.format === 'color_index' || given.format === 'depth_component') {
    // Both show as grey; an index counts from 0 to 255.
    const grey: TexelFormat = {
      format: 'luminance',
      type: given.format === 'color_index' && !integer ? 'unsigned_byte' : given.type,
    };
    source = rasterOfLevel(convert(source, plainRecipe(given, grey), true), grey);
    given = grey;
  }
  const direct = ({ r: 'red', rg: 'rg', rgb: 'rgb', rgba: 'rgba', a: 'alpha' } as const)[
    plan.channels as 'r'
  ];
  const recipe = plainRecipe(given, { format: direct ?? 'rgba', type: plan.type });
  if (premultiply) Object.assign(recipe, { premultiply, unscaled: 'none' });
  else if (integer) recipe.unscaled = hasAlpha(given.format) ? 'all' : 'color';
  // These are fixed-point in desktop GL; the halves that stand in for them would not clamp.
  if (wanted.storage === 'deep' && plan.type === 'half_float')
    Object.assign(recipe, { lowest: 0, highest: 1 });
  const { data } = convert(flipY ? flipped(source) : source, recipe, true);
  return {
    internalFormat: plan.internalFormat,
    format: plan.format,
    type: TYPES[plan.type].gl,
    data: direct ? data : pickChannels(data, plan),
  };
}
