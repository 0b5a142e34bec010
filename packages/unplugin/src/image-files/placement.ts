/** How a file's order of texels differs from the upright picture's. */
export interface ScanOrder {
  fromRight: boolean;
  fromBottom: boolean;
  /** Each stored line is a column of the picture. */
  byColumns?: boolean;
}

/** Texel `i` of stored line `line` goes to `first + line * lineStep + i * step` in upright RGBA. */
export function placementOf(lineLength: number, lines: number, order: ScanOrder) {
  const [width, height] = order.byColumns ? [lines, lineLength] : [lineLength, lines];
  const across = order.fromRight ? -4 : 4;
  const down = (order.fromBottom ? -4 : 4) * width;
  const first =
    4 * ((order.fromRight ? width - 1 : 0) + (order.fromBottom ? (height - 1) * width : 0));
  const [step, lineStep] = order.byColumns ? [down, across] : [across, down];
  return { width, height, first, step, lineStep };
}
