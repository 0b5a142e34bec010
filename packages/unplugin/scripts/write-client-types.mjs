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
const modelQueries = ['', '=true', ...endingsOf(MODEL_OPTIONS)].map((rest) => `?mipmaps${rest}`);
const modelEndings = [
  ...['.glb', '.gltf'].flatMap((extension) => modelQueries.map((query) => extension + query)),
  ...endingsOf({ roughness: MODEL_OPTIONS.roughness }),
];
// Of the patterns that match, the first wins.
writeFileSync(
  'dist/client.d.ts',
  declarations(modelEndings, 'BakedModel') +
    declarations([...MIPMAPS, ...endingsOf(BAKE_OPTIONS)], 'BakedMipmaps'),
);
