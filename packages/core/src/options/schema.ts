import { FORMAT_NAMES, type Format, type PixelType, TYPE_NAMES } from '../pixels/formats.js';
import type { ColorSpace, PixelImage, Wrap, WrapMode } from '../types.js';
import { choice, numberWhere, type OptionType, onOrOff, valueWhere } from './option-types.js';

const PRESETS = ['data', 'color', 'cutout', 'normal', 'foliage', 'sprite'] as const;
const COVERAGES = ['texels', 'drawn', 'local', 'adaptive'] as const;
const LAYOUTS = ['volume', 'array', 'cube'] as const;
const RESIZES = ['nearest', 'up', 'down', 'none'] as const;
const FILTERS = ['box', 'triangle', 'mitchell', 'kaiser', 'lanczos', 'min', 'max'] as const;
const ALPHA_MODES = ['weighted', 'independent', 'premultiplied', 'premultiplied-srgb'] as const;

/** How to build a chain. The import query, the CLI and the loader take the same names. */
export interface MipmapOptions {
  /**
   * A starting set of options; any explicit option wins. Default: `color` for image files and for
   * pixels that say `srgb` or `display-p3`, else `data`.
   */
  preset?: (typeof PRESETS)[number];
  /** Of the output. Default: the input's, or the one that a packed `type` implies. */
  format?: Format;
  /** Of the output. Default: the input's (`unsigned_byte` for a bitmap). */
  type?: PixelType;
  /** Which power of two each side becomes; `none` keeps the size. Default: `nearest`. */
  resize?: (typeof RESIZES)[number];
  /** Halve every side until all fit. Default: no limit. */
  maxSize?: number;
  /** Stop after this many levels. Default: all. */
  levels?: number;
  /** Leave out the levels whose shorter side is below this. Level 0 stays. Default: 1. */
  minSize?: number;
  /** For the rescale and for each level. Default: `box`. */
  filter?: (typeof FILTERS)[number];
  /** What a wide filter or `bleed` sees past an edge. Default: `clamp`. */
  wrap?: Wrap;
  /** Of the input. All but `linear` are filtered in linear light. Default: by preset. */
  colorSpace?: ColorSpace;
  /**
   * Whether colour counts by its alpha, ignores it, or is already multiplied by it: in linear light
   * (`premultiplied`, as in EXR), or as stored (`premultiplied-srgb`, as Spine and TexturePacker
   * do). The levels stay so, unless their type holds linear light. Default: by preset.
   */
  alpha?: (typeof ALPHA_MODES)[number];
  /** Write premultiplied colour, multiplied in linear light. Default: false. */
  premultiply?: boolean;
  /** A cutoff in (0, 1): every level keeps the coverage that it gives. Default: false. */
  alphaTest?: number | false;
  /**
   * What `alphaTest` keeps: the share of texels that pass (`texels`), the area that a GPU draws
   * (`drawn`), or that area in every part of the image (`local`). `adaptive` is `drawn` where fine
   * detail is lost, and leaves smooth alpha as it is. Default: `texels`.
   */
  coverage?: (typeof COVERAGES)[number];
  /** Fill fully transparent texels with nearby visible colour. Default: false. */
  bleed?: boolean;
  /** RGB, or RG, holds unit vectors: renormalise each level. Default: false. */
  normal?: boolean;
  /**
   * The image holds roughness, in green or its only channel: raise each level's by the bumps that
   * this normal map loses there. Pixels; when baking, a path from the image's folder; in a loader,
   * a URL. Default: none.
   */
  normalMap?: PixelImage | string | URL;
  /** The material's, for `normalMap`. Default: 1. */
  normalScale?: number;
  /** The material's, for `normalMap`. It is multiplied into every level. Default: 1. */
  roughnessFactor?: number;
  /** The image is a grid of this many columns and rows: build each cell alone. Default: none. */
  tiles?: readonly [columns: number, rows: number];
  /**
   * What `depth`, or the cells of `tiles`, count: slices, layers, or the faces +x -x +y -y +z -z.
   * Default: `volume`.
   */
  layout?: (typeof LAYOUTS)[number];
  /** Make each level's outer ring from the image's outer ring alone. Default: false. */
  keepBorder?: boolean;
  /** Dither channels that lose bits in the output. Default: false. */
  dither?: boolean;
  /** Reverse the row order. Default: false. */
  flipY?: boolean;
  /** Level 0 may be a view of the input where it is unchanged. Default: false. */
  shareBase?: boolean;
}

const wrapMode = choice<WrapMode>(['clamp', 'repeat', 'mirror'], {
  clamp_to_edge: 'clamp',
  mirrored_repeat: 'mirror',
  ClampToEdgeWrapping: 'clamp',
  RepeatWrapping: 'repeat',
  MirroredRepeatWrapping: 'mirror',
});

const wrap: OptionType<Wrap> = {
  words: wrapMode.words,
  expected: `${wrapMode.expected}, or one for each axis, as in repeat,clamp`,
  read(value) {
    const given: unknown = typeof value === 'string' ? value.split(',') : value;
    if (!Array.isArray(given) || given.length < 1 || given.length > 3) return undefined;
    const modes = given.map(wrapMode.read);
    if (!modes.every((mode) => mode !== undefined)) return undefined;
    return modes.length === 1 ? modes[0] : modes;
  },
};

const cutoff = numberWhere(
  (value) => value > 0 && value < 1,
  'a cutoff above 0 and below 1, or false',
);

const alphaTest: OptionType<number | false> = {
  words: onOrOff.words,
  isSwitch: true,
  expected: cutoff.expected,
  read(value) {
    // "0" and "1" look like cutoffs, so they are no switch words here.
    const on = typeof value === 'string' && /\d/.test(value) ? undefined : onOrOff.read(value);
    return on === undefined ? cutoff.read(value) : on && 0.5;
  },
};

const count = numberWhere(
  (value) => value >= 1 && (Number.isInteger(value) || value === Number.POSITIVE_INFINITY),
  'a whole number, 1 or more',
);

const tiles: OptionType<readonly [number, number]> = {
  expected: 'whole numbers of columns and rows, as in 16,16',
  read(value) {
    const given: unknown = typeof value === 'string' ? value.split(/[,x]/) : value;
    if (!Array.isArray(given) || given.length !== 2) return undefined;
    const [columns = 0.5, rows = 0.5] = given.map(count.read);
    return Number.isInteger(columns) && Number.isInteger(rows) ? [columns, rows] : undefined;
  },
};

const normalMap = valueWhere<PixelImage | string | URL>(
  (value) =>
    typeof value === 'string'
      ? value !== ''
      : value instanceof URL || ArrayBuffer.isView((value as PixelImage | null)?.data),
  "a normal map's pixels, path or URL",
);

/** The options that every entry point shares. */
export const SHARED_OPTIONS = {
  preset: choice(PRESETS, { colour: 'color' }),
  format: choice(FORMAT_NAMES, {
    r: 'red',
    gray: 'luminance',
    grey: 'luminance',
    depth: 'depth_component',
    RedFormat: 'red',
    RGFormat: 'rg',
    RGBFormat: 'rgb',
    RGBAFormat: 'rgba',
    AlphaFormat: 'alpha',
    DepthFormat: 'depth_component',
  }),
  type: choice(TYPE_NAMES, {
    uint8: 'unsigned_byte',
    int8: 'byte',
    uint16: 'unsigned_short',
    int16: 'short',
    uint32: 'unsigned_int',
    int32: 'int',
    half: 'half_float',
    float16: 'half_float',
    float32: 'float',
    rgb332: 'unsigned_byte_3_3_2',
    rgb565: 'unsigned_short_5_6_5',
    rgba4444: 'unsigned_short_4_4_4_4',
    rgba5551: 'unsigned_short_5_5_5_1',
    rgb10a2: 'unsigned_int_2_10_10_10_rev',
    UnsignedByteType: 'unsigned_byte',
    ByteType: 'byte',
    UnsignedShortType: 'unsigned_short',
    ShortType: 'short',
    UnsignedIntType: 'unsigned_int',
    IntType: 'int',
    HalfFloatType: 'half_float',
    FloatType: 'float',
    UnsignedShort4444Type: 'unsigned_short_4_4_4_4',
    UnsignedShort5551Type: 'unsigned_short_5_5_5_1',
  }),
  resize: choice(RESIZES),
  maxSize: count,
  levels: count,
  minSize: numberWhere((value) => value >= 1 && Number.isInteger(value), count.expected),
  filter: choice(FILTERS, { lanczos3: 'lanczos' }),
  wrap,
  colorSpace: choice<ColorSpace>(['srgb', 'display-p3', 'linear'], {
    p3: 'display-p3',
    'srgb-linear': 'linear',
  }),
  alpha: choice(ALPHA_MODES),
  premultiply: onOrOff,
  alphaTest,
  coverage: choice(COVERAGES),
  bleed: onOrOff,
  normal: onOrOff,
  normalMap,
  normalScale: numberWhere(Number.isFinite, 'a number'),
  roughnessFactor: numberWhere((value) => value >= 0 && value <= 1, 'a number from 0 to 1'),
  tiles,
  layout: choice(LAYOUTS),
  keepBorder: onOrOff,
  dither: onOrOff,
  flipY: onOrOff,
} satisfies {
  [K in Exclude<keyof MipmapOptions, 'shareBase'>]: OptionType<NonNullable<MipmapOptions[K]>>;
};

export const BUILD_OPTIONS = { ...SHARED_OPTIONS, shareBase: onOrOff };
