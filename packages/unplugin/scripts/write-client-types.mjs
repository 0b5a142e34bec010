// A module pattern has one wildcard, so it can match only how an import ends. This lists every
// ending that the option schema allows.

import { writeFileSync } from 'node:fs';
import { MODEL_OPTIONS } from '../dist/models/options.js';
import { BAKE_OPTIONS } from '../dist/options.js';

const range = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i);
const WRAPS = ['clamp', 'repeat', 'mirror'];

/**
 * Open sets, by their usual values. `quality` has none: other image plugins end their queries with
 * it.
 */
const USUAL_VALUES = {
  maxSize: range(0, 16).map((power) => 2 ** power),
  levels: range(1, 17),
  minSize: range(0, 10).map((power) => 2 ** power),
  tiles: [...range(1, 16), 32, 64].flatMap((x, _, all) => all.map((y) => `${x},${y}`)),
  normalScale: range(1, 20).map((tenths) => tenths / 10),
  roughnessFactor: range(0, 20).map((twentieths) => twentieths / 20),
  alphaTest: range(1, 99).map((percent) => percent / 100),
  wrap: WRAPS.flatMap((x) => WRAPS.map((y) => `${x},${y}`)),
};

function* endingsOf(schema) {
  for (const [key, { words = [], isSwitch }] of Object.entries(schema)) {
    if (isSwitch) yield `&${key}`;
    const isGlEnum = key === 'type' || key === 'format';
    const spellings = words.flatMap((word) =>
      isGlEnum && word === word.toLowerCase()
        ? [word, word.replaceAll('_', '-'), word.toUpperCase(), `GL_${word.toUpperCase()}`]
        : [word],
    );
    for (const value of [...spellings, ...(USUAL_VALUES[key] ?? [])]) yield `&${key}=${value}`;
  }
}

function declarations(endings, type) {
  const body = `{ const baked: import('@mipwright/core').${type}; export default baked; }`;
  return [...new Set(endings)].map((ending) => `declare module '*${ending}' ${body}\n`).join('');
}

const MIPMAPS = ['?mipmaps', '&mipmaps', '?mipmaps=true', '&mipmaps=true'];
const modelQueries = [
  ...['', '=true', ...endingsOf(MODEL_OPTIONS)].map((rest) => `?mipmaps${rest}`),
  ...[...endingsOf(MODEL_OPTIONS)].map((rest) => `?mipmaps&inline${rest}`),
  '?inline&mipmaps',
];
const modelEndings = [
  ...['.glb', '.gltf'].flatMap((extension) => modelQueries.map((query) => extension + query)),
  ...endingsOf({ roughness: MODEL_OPTIONS.roughness }),
];
/** Other plugins end their queries with these keys too, so they count only after one of ours. */
function withInline(endings) {
  const afterMipmaps = endings
    .filter((ending) => ending.endsWith('mipmaps'))
    .flatMap((ending) =>
      ['no-inline', 'inline=true', 'inline=false'].map((key) => `${ending}&${key}`),
    );
  return [...endings, ...endings.map((ending) => `${ending}&inline`), ...afterMipmaps];
}

// Of the patterns that match, the first wins.
writeFileSync(
  'dist/client.d.ts',
  declarations(withInline(modelEndings), 'BakedModel') +
    declarations(withInline([...MIPMAPS, ...endingsOf(BAKE_OPTIONS)]), 'BakedMipmaps'),
);
