/** A part of an image, in texels. */
export interface Strip {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Cuts an image into strips of at most `texels`, with no side above `side`. The first is largest. */
export function stripsOf(
  { width, height }: { width: number; height: number },
  texels: number,
  side = Number.POSITIVE_INFINITY,
): Strip[] {
  const columns = Math.min(width, side);
  const rows = Math.min(side, Math.max(1, Math.floor(texels / columns)));
  const strips: Strip[] = [];
  for (let y = 0; y < height; y += rows) {
    for (let x = 0; x < width; x += columns) {
      strips.push({
        x,
        y,
        width: Math.min(columns, width - x),
        height: Math.min(rows, height - y),
      });
    }
  }
  return strips;
}
