export const TEXEL: usize = 16;

export function splatAlpha(texel: v128): v128 {
  return v128.shuffle<f32>(texel, texel, 3, 3, 3, 3);
}

/** The colour of one texel with the alpha of another. */
export function withAlpha(color: v128, alpha: v128): v128 {
  return v128.shuffle<f32>(color, alpha, 0, 1, 2, 7);
}

/** NaN passes through. */
export function clamp(value: v128, lowest: v128, highest: v128): v128 {
  return f32x4.pmin(f32x4.pmax(value, lowest), highest);
}
