/** What browsers draw, and the renderer leaves out or draws black. */
const GAPS: Record<string, RegExp> = {
  'an embedded image that is not PNG or JPEG': /href\s*=\s*["']\s*data:image\/(webp|gif|avif|bmp)/i,
  'HTML in a foreignObject': /<(\w+:)?foreignObject\b/,
  'a CSS variable': /[:"']\s*var\(--/,
  'a CSS Color 4 function': /[:"']\s*(oklch|oklab|lch|lab|color|color-mix|light-dark)\(/,
  "a background on the root's style":
    /<svg\s[^<>]{0,2000}?[\s"';]background(-color)?\s*:(?!\s*(none|transparent))/,
};

export function gapsIn(svg: string): string[] {
  const drawn = svg.replace(/<!--.*?(?:-->|$)/gs, '');
  return Object.keys(GAPS).filter((gap) => GAPS[gap].test(drawn));
}
