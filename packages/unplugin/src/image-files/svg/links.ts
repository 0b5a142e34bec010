const LINKING_TAG = /<(?:\w+:|\?xml-)?(?:image|feImage|use|include|stylesheet)\s/;
const HREF = /(?:[^<>]*?\s)?(?:\w+:)?href\s*=\s*["']\s*([^"'<]{1,200})/;
const CSS_URL = /\burl\(\s*(?:(?:["']|&quot;|&apos;|&#3[49];)\s*)?([^"'()<\s]{1,200})/;
const CSS_IMPORT = /@import\s*["']([^"'<]{1,200})/;
/** Comments are matched too, so that a link inside one is passed over. */
const LINKS = new RegExp(
  `<!--.*?(?:-->|$)|${LINKING_TAG.source}${HREF.source}|${CSS_URL.source}|${CSS_IMPORT.source}`,
  'gs',
);

/** The other files that an SVG draws from. */
export function outsideLinksOf(svg: string): string[] {
  const links = new Set<string>();
  for (const [, href, url, imported] of svg.matchAll(LINKS)) {
    const link = href ?? url ?? imported;
    if (link && !/^(#|data:)/i.test(link)) links.add(link);
  }
  return [...links];
}
