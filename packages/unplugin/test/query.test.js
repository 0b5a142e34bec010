import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { MipmapError } from '@mipwright/core';
import { expect, test } from 'vitest';
import { REPO } from '../../../test/support/browser.js';
import { folderWith } from '../../../test/support/images.js';
import { seeded } from '../../../test/support/random.js';
import { typeErrors } from '../../../test/support/type-check.js';
import { BAKE_OPTIONS, parseBakeOptions } from '../dist/options.js';
import { MIPMAPS_QUERY, parseQuery } from '../dist/plugin/query.js';

test.each([
  ['type=uint8', { type: 'unsigned_byte' }],
  ['type=GL_UNSIGNED_SHORT_5_6_5', { type: 'unsigned_short_5_6_5' }],
  ['TYPE=Half-Float', { type: 'half_float' }],
  ['type=HalfFloatType&type=rgba4444', { type: 'unsigned_short_4_4_4_4' }],
  ['max-size=512&bleed&flipY=false', { maxSize: 512, bleed: true, flipY: false }],
  ['wrap=repeat%2Cclamp&alphaTest', { wrap: ['repeat', 'clamp'], alphaTest: 0.5 }],
  ['import&t=17&v=ab&used&lang.png&', {}],
])('?mipmaps&%s', (query, options) => {
  expect(parseQuery(`?mipmaps&${query}`)).toEqual(options);
});

test('only a query with the mipmaps key is ours', () => {
  const ours = ['a.png?mipmaps', 'a.png?x=1&mipmaps', 'a.png?mipmaps=true&x'];
  const others = [
    'a.png',
    'mipmaps.png?url',
    'a.png?nomipmaps',
    'a.png?mipmaps2',
    'a.png?x=mipmaps',
    'a&mipmaps',
  ];
  expect([...ours, ...others].filter((id) => MIPMAPS_QUERY.test(id))).toEqual(ours);
});

test('any query gives settled options or a MipmapError', () => {
  const random = seeded(7);
  const keys = [...Object.keys(BAKE_OPTIONS), '__proto__', 'constructor', '', '%', 'mipmaps'];
  const junk = [
    '',
    '0',
    '-1',
    '1e999',
    'NaN',
    '0.5',
    '64',
    '%zz',
    '%00',
    ',',
    'toString',
    'é'.repeat(5000),
    '=',
    'repeat,,',
  ];
  let accepted = 0;
  for (let i = 0; i < 3000; i++) {
    const pairs = Array.from({ length: random.int(1, 3) }, () => {
      const key = random.pick(keys);
      return `${key}=${random.pick(random() < 0.6 ? (BAKE_OPTIONS[key]?.words ?? junk) : junk)}`;
    });
    let options;
    try {
      options = parseQuery(`?mipmaps&${pairs.join('&')}`);
    } catch (error) {
      expect(error).toBeInstanceOf(MipmapError);
      continue;
    }
    expect(parseBakeOptions(options)).toEqual(options);
    accepted++;
  }
  expect(accepted).toBeGreaterThan(300);
});

test('strict tsc types the imports, none as any, beside vite/client', () => {
  const queries = [
    'mipmaps',
    'mipmaps&type=float',
    'mipmaps&type=half&preset=cutout&maxSize=1024',
    'alphaTest=0.37&mipmaps',
    'mipmaps&bleed',
    'mipmaps&encode=webp',
    'mipmaps&inline',
    'mipmaps&no-inline',
    'mipmaps&preset=cutout&inline',
  ];
  const root = folderWith({
    'main.ts': `${queries.map((query, i) => `import t${i} from './a.png?${query}';\nexport const n${i}: number = t${i}.levelCount;\n// @ts-expect-error\nt${i}.nothing;`).join('\n')}
      import ship from './ship.glb?mipmaps&inline';
      export const url: string = ship.url;
      // @ts-expect-error
      ship.levelCount;
      // @ts-expect-error
      export { default as other } from './a.png?w=400&inline';
      // @ts-expect-error
      export { default } from './a.png?w=400&quality=80';`,
  });
  symlinkSync(path.join(REPO, 'node_modules'), path.join(root, 'node_modules'));
  expect(typeErrors(root, ['vite/client'])).toBe('');
});
