// Imports that were meant for us, but that a bundler would take for a plain file without a word.
import { optionTypes, spelling } from '@mipwright/core/internal';
import { BUNDLER_KEY, MIPMAPS_QUERY, parseQuery } from './query.js';

const EXTENSIONS = 'png|jpe?g|webp|avif|gif|tiff?|svg|tga|bmp|hdr|exr|glb|gltf';

export const SOURCE_FILE = new RegExp(`\\.(?:${EXTENSIONS})$`, 'i');

/** A quick first test, of an import or of a whole script. */
export const SOURCE_WITH_QUERY = new RegExp(`\\.(?:${EXTENSIONS})\\?`, 'i');

/** Other image plugins take these too, and with the same values. */
const COMMON_KEYS = ['quality', 'inline'];

const keyOf = (part: string) => part.split('=')[0];

function meansMipmaps(part: string): boolean {
  const [key, value] = part.split('=');
  if (optionTypes.onOrOff.read(value) === false) return false;
  const word = spelling.fold(key);
  if (/^(?:generate)?mip(?:s|maps?|mapp?ed|mapp?ing|wright)?$/.test(word)) return true;
  // "bitmaps" is two letters away too.
  return (
    word.length < 10 && spelling.editDistance(word, 'mipmaps') <= (word.startsWith('m') ? 2 : 1)
  );
}

/** Whether every part is one of our options with one of our values, and some can be no one else's. */
function areOurOptions(parts: string[]): boolean {
  try {
    const keys = Object.keys(parseQuery(parts.join('&')));
    return keys.some((key) => !COMMON_KEYS.includes(key));
  } catch {
    return false;
  }
}

/** A comma or a space parts keys only after the first word, since a value may hold one. */
function partsOf(query: string): string[] {
  return query
    .replace(/^(\?\w+)[,:|+/ ]+/, '$1&')
    .split(/&amp;|[?&;]/)
    .filter((part) => part && !BUNDLER_KEY.test(keyOf(part)));
}

/** The query that was meant, if `query` is nearly ours. */
export function queryMeantBy(query: string): string | undefined {
  if (query.search(MIPMAPS_QUERY) === 0) return undefined;
  const parts = partsOf(query);
  const options = parts.filter((part) => !meansMipmaps(part));
  if (options.length === parts.length && !areOurOptions(options)) return undefined;
  return ['?mipmaps', ...options].join('&');
}

export function nearMissWarning(specifier: string): string | undefined {
  const at = specifier.indexOf('?');
  const file = specifier.slice(0, at);
  const isRemote = /^(?:[a-z]+:)?\/\//i.test(file);
  const meant = at > 0 && SOURCE_FILE.test(file) && !isRemote && queryMeantBy(specifier.slice(at));
  return meant ? `${specifier} is not baked as it is written. Write ${file}${meant}` : undefined;
}
