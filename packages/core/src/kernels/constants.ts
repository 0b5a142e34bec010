// Compiled twice, by AssemblyScript and by TypeScript, so both sets of kernels agree on them.

// The compiler's own data lies below the tables.

/** By sRGB byte: linear light, as one float. Small, so that it stays in the first-level cache. */
export const SRGB_DECODE_TABLE = 2048;
/** By alpha byte: (w, w, w, w), which weights a texel. */
export const WEIGHTED_ALPHA_TABLE = SRGB_DECODE_TABLE + 1024;
/** By alpha byte: (1, 1, 1, a), which leaves the colour alone. */
export const STRAIGHT_ALPHA_TABLE = WEIGHTED_ALPHA_TABLE + 4096;
/** The sRGB byte of each of `SRGB_ENCODE_STEPS + 1` evenly spaced linear values. */
export const SRGB_ENCODE_TABLE = STRAIGHT_ALPHA_TABLE + 4096;
export const SRGB_ENCODE_STEPS = 8192;
export const FIRST_FREE_BYTE = 20480;

/** 2^-60, added to every alpha weight so that colour survives where all alpha is zero. */
export const WEIGHT_FLOOR = 8.673617379884035e-19;

// Display P3's red and blue in linear sRGB. The two share their blue's hue, and their white.
export const P3_RED_IN_RED = 1.2249401762805598;
export const P3_RED_IN_GREEN = -0.04205695470968816;
export const P3_RED_IN_BLUE = -0.019637554590334432;
export const P3_BLUE_IN_BLUE = 1.0982736001409663;

/** Below this length, a mean of unit normals has no direction. */
export const SHORTEST_MEAN_NORMAL = 1e-6;

// What a lane holds in `unpack` and `pack`.
export const LANE_INTEGER = 0;
export const LANE_HALF = 1;
export const LANE_FLOAT = 2;
/** A field of a packed word. */
export const LANE_FIELD = 3;
/** Too wide for single precision, so it is met only in double precision. */
export const LANE_UINT32 = 4;

// How `gather` combines its taps.
export const COMBINE_SUM = 0;
export const COMBINE_MIN = 1;
export const COMBINE_MAX = 2;

/** In the order of a `shuffle`, gives a zero. */
export const NO_BYTE = 0xff;
