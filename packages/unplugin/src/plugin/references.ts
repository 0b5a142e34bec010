// Finds where source text names a file with our query, other than by an import that a bundler hands
// to us.
import { stripLiteral } from 'strip-literal';
import { nearMissWarning, SOURCE_WITH_QUERY } from './near-miss.js';
import { MIPMAPS_QUERY } from './query.js';

const MENTIONS_QUERY = /[?&]mipmaps\b/i;

/** A quick first test of a whole file, for our query and for its near misses. */
export const MAY_HAVE_QUERY = new RegExp(
  `${MENTIONS_QUERY.source}|${SOURCE_WITH_QUERY.source}`,
  'i',
);

export const SCRIPT_FILE = /\.(?:[cm]?[jt]sx?|vue|svelte)$/;
export const STYLE_FILE = /\.(?:css|less|sass|scss|styl|stylus|pcss|postcss)$/;

const SCRIPT_BLOCK = /(<script\b(?:[^>"']|"[^"]*"|'[^']*')*>)(.*?)<\/script>/gis;
const NEW_URL =
  /\bnew\s+URL\s*\(\s*([^\s(),;](?:[^(),;]|\([^()]*\))*),\s*import\.meta\.url\s*(?:,\s*)?\)/dg;
const IMPORT = /\b(?:from|import)\s*(?:\(\s*)?(["'`] *["'`])/dg;
const PLAIN_STRING = /^(?:' *'|" *"|` *`)$/;
const CSS_URL = /\burl\(\s*(?:"([^"]*)"|'([^']*)'|([^\s)]*))\s*\)/gi;
const HTML_URL = /\s(?:src|href|poster)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]*))/gi;
/** With a scheme or a host: no file of the project. */
const REMOTE = /^["'`]?(?:[a-z][a-z\d+.-]*:\/\/|\/\/|data:)/i;

/** An expression in a script that names a file with our query. */
export interface Reference {
  start: number;
  end: number;
  text: string;
  /** Its value, if it is a plain string. */
  specifier?: string;
  /** Where an import statement may be added to the script. */
  scriptEnd: number;
}

/** A module's scripts: the whole of it, or the blocks of a component that is not compiled yet. */
function scriptsOf(code: string, file: string): { script: string; offset: number }[] {
  const blocks = /\.(?:vue|svelte)$/.test(file) ? [...code.matchAll(SCRIPT_BLOCK)] : [];
  if (blocks.length === 0) return [{ script: code, offset: 0 }];
  return blocks.map((block) => ({ script: block[2], offset: block.index + block[1].length }));
}

function find(pattern: RegExp, code: string, file: string, wanted = MENTIONS_QUERY): Reference[] {
  if (!SCRIPT_FILE.test(file) || !wanted.test(code)) return [];
  const found: Reference[] = [];
  for (const { script, offset } of scriptsOf(code, file)) {
    // Comments and the insides of strings become spaces, so only real code matches.
    for (const match of stripLiteral(script).matchAll(pattern)) {
      const blanked = match[1].trimEnd();
      const start = match.indices?.[1]?.[0] ?? 0;
      const end = start + blanked.length;
      const text = script.slice(start, end);
      if (!wanted.test(text) || REMOTE.test(text)) continue;
      if (/@vite-ignore|webpackIgnore/.test(script.slice(match.index, start))) continue;
      const isPlain = PLAIN_STRING.test(blanked) && !text.includes('\\');
      found.push({
        start: offset + start,
        end: offset + end,
        text,
        specifier: isPlain ? text.slice(1, -1) : undefined,
        scriptEnd: offset + script.length,
      });
    }
  }
  return found;
}

/** The first argument of each `new URL('./a.png?mipmaps', import.meta.url)`. */
export function findNewUrls(code: string, file: string): Reference[] {
  return find(NEW_URL, code, file).filter(({ specifier = '' }) => !nearMissWarning(specifier));
}

function nearMissesAt(pattern: RegExp, code: string, file: string): string[] {
  const references = find(pattern, code, file, SOURCE_WITH_QUERY);
  return [...new Set(references.flatMap(({ specifier = '' }) => nearMissWarning(specifier) ?? []))];
}

/** A warning for each `new URL()` whose query is nearly ours. Few bundlers resolve these. */
export function nearMissesInNewUrls(code: string, file: string): string[] {
  return nearMissesAt(NEW_URL, code, file);
}

/** For a bundler that does not show us every import. */
export function nearMissesInImports(code: string, file: string): string[] {
  return nearMissesAt(IMPORT, code, file);
}

/** The specifier of each static or dynamic import. */
export function findImports(code: string, file: string): Reference[] {
  return find(IMPORT, code, file);
}

function urlsIn(text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)]
    .map((match) => (match[1] ?? match[2] ?? match[3]).replaceAll('&amp;', '&'))
    .filter((url) => MIPMAPS_QUERY.test(url) && !REMOTE.test(url));
}

export function findStyleUrls(css: string): string[] {
  return urlsIn(css.replace(/\/\*.*?\*\//gs, ''), CSS_URL);
}

export function findHtmlUrls(html: string): string[] {
  const markup = html.replace(/<!--.*?-->/gs, '').replace(SCRIPT_BLOCK, '');
  return [...urlsIn(markup, HTML_URL), ...findStyleUrls(markup)];
}

function notBaked(importer: string, what: string, why: string): string {
  return (
    `${importer}: ${what} is not baked, because ${why}. ` +
    "Use an import in a script: import texture from './image.png?mipmaps', then texture.url."
  );
}

export function newUrlWarning(importer: string, { text }: Reference, why: string): string {
  return notBaked(importer, `new URL(${text}, import.meta.url)`, why);
}

/** For CSS and HTML, which keep the plain image. */
export function pageUrlWarning(importer: string, url: string): string {
  return notBaked(importer, url, 'CSS and HTML cannot show a baked file');
}
