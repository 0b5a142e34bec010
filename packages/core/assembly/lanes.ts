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

/** Of the first three lanes, in every lane. */
export function squaredLength(vector: v128): v128 {
  const squares = f32x4.mul(vector, vector);
  const x = v128.shuffle<f32>(squares, squares, 0, 0, 0, 0);
  const y = v128.shuffle<f32>(squares, squares, 1, 1, 1, 1);
  return f32x4.add(f32x4.add(x, y), v128.shuffle<f32>(squares, squares, 2, 2, 2, 2));
}
