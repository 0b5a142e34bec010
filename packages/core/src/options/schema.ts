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
   *
   * No preset turns pixels that say `linear`, or an HDR or EXR file, into sRGB.
   */
  preset?: (typeof PRESETS)[number];
  /**
   * Of the output. Default: the input's, or the one that a packed `type` implies.
   *
   * Each channel takes the input's of the same name. A missing colour is 0 and a missing alpha 1.
   * Depth and colour index convert to and from red. Luminance becomes R = G = B, and colour becomes
   * luminance by Rec. 709's weights, in linear light.
   */
  format?: Format;
  /**
   * Of the output. Default: the input's (`unsigned_byte` for a bitmap).
   *
   * An integer's range stands for 0..1, or -1..1 if signed, and other values are clamped;
   * `color_index` is never scaled. Colour stays sRGB-encoded in unsigned types of 2 to 8 bits a
   * channel, and is linear in all others. There Display P3 becomes sRGB's primaries: floats and
   * signed types keep colours outside sRGB, and unsigned types clip them.
   */
  type?: PixelType;
  /**
   * Which power of two each side becomes; `none` keeps the size. Default: `nearest`.
   *
   * A side exactly between two goes up. Under `none`, each next side is `max(1, floor(side / 2))`,
   * and an odd side's last row or column still counts.
   */
  resize?: (typeof RESIZES)[number];
  /** Halve every side until all fit. Default: no limit. */
  maxSize?: number;
  /** Stop after this many levels. Default: all. */
  levels?: number;
  /**
   * Leave out the levels whose shorter side is below this. Level 0 stays. Default: 1.
   *
   * With `tiles` it measures the whole sheet, but the `foliage` preset's own measures a cell.
   */
  minSize?: number;
  /**
   * For the rescale and for each level. Default: `box`.
   *
   * Each level is made from the one before. `box` averages exactly the area covered. `mitchell` has
   * B = C = 1/3, `lanczos` three lobes, and `kaiser` is a sinc of radius 3 with beta 4. `min` and
   * `max` take each channel alone, with no weighting by alpha.
   */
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
  /**
   * Write premultiplied colour, multiplied in linear light. Default: false.
   *
   * Colour is then always weighted by alpha, and `bleed` has no effect. The material needs blending
   * to match, with a source factor of one.
   */
  premultiply?: boolean;
  /** A cutoff in (0, 1): every level keeps the coverage that it gives. Default: false. */
  alphaTest?: number | false;
  /**
   * What `alphaTest` keeps: the share of texels that pass (`texels`), the area that a GPU draws
   * (`drawn`), or that area in every part of the image (`local`). `adaptive` is `drawn` where fine
   * detail is lost, and leaves smooth alpha as it is. Default: `texels`.
   *
   * `texels` scales alpha and spreads ties evenly. `drawn` finds one more gain for each level, and
   * `local` nudges each texel over twelve rounds. All but `texels` sample with `wrap`, never make a
   * wholly clear texel visible, and are not for volumes.
   */
  coverage?: (typeof COVERAGES)[number];
  /**
   * Fill fully transparent texels with nearby visible colour. Default: false.
   *
   * It fills level 0 too. Without it, a texel made only from transparent ones gets their average
   * colour, except beside visible texels under the three sharpening filters.
   */
  bleed?: boolean;
  /**
   * RGB, or RG, holds unit vectors: renormalise each level. Default: false.
   *
   * Unsigned types store them as 0..1 and signed types as -1..1. Floats are read in whichever way
   * gives lengths nearer to 1, and keep it. Opposite normals average to (0, 0, 1). Z is rebuilt if
   * the input or output is `rg`, or if blue is 0 throughout and some X or Y is over 0.05 from the
   * middle; pass a flatter map as `rg`. This is decided once for all cells, layers or faces.
   */
  normal?: boolean;
  /**
   * The image holds roughness, in green or its only channel: raise each level's by the bumps that
   * this normal map loses there. Pixels; when baking, a path from the image's folder; in a loader,
   * a URL. Default: none.
   *
   * A texel becomes the mean of `(r⁴ + (1 - r⁴) s)^¼` over those under it, where `r` is their
   * roughness and `s = (1 - dot(normal, mean normal)) / 2`. The maps are paired before `flipY`, and
   * may differ in size; a normal map larger than level 0 raises that too. `premultiply` and
   * premultiplied `alpha` are refused with it.
   */
  normalMap?: PixelImage | string | URL;
  /** The material's, for `normalMap`. Default: 1. */
  normalScale?: number;
  /** The material's, for `normalMap`. It is multiplied into every level. Default: 1. */
  roughnessFactor?: number;
  /**
   * The image is a grid of this many columns and rows: build each cell alone. Default: none.
   *
   * The sides must divide evenly, into at most 65,536 cells. Each has its own edges, bleed and
   * coverage. `resize` acts on a cell, and defaults to `none`. The chain stops at the first level
   * where a cell has an odd side, and a size limit that no level fits is refused, by readers too.
   */
  tiles?: readonly [columns: number, rows: number];
  /**
   * What `depth`, or the cells of `tiles`, count: slices, layers, or the faces +x -x +y -y +z -z.
   * Default: `volume`.
   *
   * Every level has all layers or faces, and `maxSize` and `minSize` measure one. Cells count row
   * by row from the top left; `tiles: [4, 3]` is a cube's cross, with +z in its middle. `flipY`
   * flips each layer in its place. A cube's faces are square, ignore `wrap` and `flipY`, and keep
   * about 24 bits under a wide filter. Arrays and cubes are baked as `ktx2` or `uastc`.
   */
  layout?: (typeof LAYOUTS)[number];
  /**
   * Make each level's outer ring from the image's outer ring alone. Default: false.
   *
   * `alphaTest` then adjusts only the inside, so an opaque ring leaves it less of the share, and in
   * the end none. `coverage: 'local'` keeps the inside's own area.
   */
  keepBorder?: boolean;
  /**
   * Dither channels that lose bits in the output. Default: false.
   *
   * The pattern is ordered. Alpha is left alone if it has one bit, or under `alphaTest`.
   */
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
