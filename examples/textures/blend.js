export const clamp = (value, low = 0, high = 1) => Math.min(high, Math.max(low, value));

export const mix = (from, to, share) => from + (to - from) * share;

export function smoothstep(low, high, value) {
  const t = clamp((value - low) / (high - low));
  return t * t * (3 - 2 * t);
}

export const mixColors = (from, to, share) =>
  from.map((channel, i) => mix(channel, to[i], clamp(share)));

export const shade = (color, light) => color.map((channel) => channel * light);
