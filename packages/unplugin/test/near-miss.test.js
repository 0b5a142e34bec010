// Queries that are nearly ours get a warning, and other plugins' get none.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, png, quarters } from '../../../test/support/images.js';
import { eachInTiers } from '../../../test/support/tiers.js';
import { nearMissWarning } from '../dist/plugin/near-miss.js';
import rewriteReferences from '../dist/plugin/next/turbopack-references.js';
import { BUNDLERS, startVite, viteConfig } from './support/bundlers.js';

const image = await png(quarters(8));
const fixIn = (warning) => /as it is written\. Write \S*(a\.png\S+)/.exec(warning)?.[1];

test.each([
  ['mipmap', ''],
  ['mip-maps', ''],
  ['mips', ''],
  ['mipmpas', ''],
  ['minmaps', ''],
  ['mipmapped', ''],
  ['mipwright', ''],
  ['generateMipmaps=true', ''],
  ['?mipmaps', ''],
  ['mipmap&preset=cutout', '&preset=cutout'],
  ['preset=cutout&mipmap', '&preset=cutout'],
  ['mipmaps?preset=cutout', '&preset=cutout'],
  ['preset=cutout?mipmaps', '&preset=cutout'],
  ['mipmaps;preset=cutout', '&preset=cutout'],
  ['mipmaps,wrap=repeat,clamp', '&wrap=repeat,clamp'],
  ['mipmaps&bleed?maxSize=4', '&bleed&maxSize=4'],
  ['preset=cutout', '&preset=cutout'],
  ['encode=webp&quality=70', '&encode=webp&quality=70'],
  ['import&maxSize=512&inline', '&maxSize=512&inline'],
])('?%s is a near miss', (query, options) => {
  expect(fixIn(nearMissWarning(`./a.png?${query}`))).toBe(`a.png?mipmaps${options}`);
});

test('ours, and what belongs to others, are not', () => {
  const queries = `mipmaps mipMaps mipmaps&preset=cutout type=half&mipmaps url raw inline no-inline
    url&inline react component import t=17 v=2 w=400&format=webp format=webp format=png&quality=80
    quality=80 w=400;800&as=srcset flip normalize as=metadata preset=thumbnail type=icon resize
    resize&size=300 enhanced jsx w=64&preset=cutout minimap bitmaps maps nomipmaps mipmap=false`;
  const specifiers = [
    ...queries.split(/\s+/).map((query) => `./a.png?${query}`),
    './mipmap.png',
    './a.png?',
    './a.js?mipmap',
    './a.png.js?preset=cutout',
    'https://cdn.example/a.png?preset=cutout',
  ];
  expect(specifiers.filter(nearMissWarning)).toEqual([]);
});

const NEAR = ['mipmap&preset=cutout', 'mipmaps?preset=normal', 'preset=data'];
const SCRIPT = `${[...NEAR, 'url', 'w=400&format=webp', 'mipMaps']
  .map((query, i) => `import t${i} from './a.png?${query}'; console.log(t${i});`)
  .join('\n')}
  console.log(new URL('./a.png?mipmap&bleed', import.meta.url));
  // import t from './a.png?mipmap&dither';`;
const FIXES = ['bleed', 'preset=cutout', 'preset=data', 'preset=normal'].map(
  (option) => `a.png?mipmaps&${option}`,
);

eachInTiers(
  test,
  Object.entries(BUNDLERS),
  ([name]) => name !== 'webpack',
)('%s warns once of each, and bakes only ours', async (name, bundler) => {
  const root = folderWith({ 'a.png': image, 'main.js': SCRIPT });
  // Rollup finds a file with a query only through some plugin.
  const resolver = {
    name: 'queries',
    resolveId: (id) => (id.includes('?') ? path.join(root, id) : null),
  };
  const config = name === 'rollup' ? { plugins: [resolver] } : {};
  const warnings = [];
  await bundler.build(root, { assetRules: true, config, warn: (text) => warnings.push(text) });
  expect(warnings.map(fixIn).sort()).toEqual(FIXES);
  const files = readdirSync(path.join(root, 'dist'), { recursive: true });
  expect(files.filter((file) => file.endsWith('.ktx2'))).toHaveLength(1);
});

test("Vite's dev server warns once of each", async () => {
  const root = folderWith({ 'a.png': image, 'main.js': SCRIPT });
  const warnings = [];
  const server = await startVite(viteConfig(root, { warn: (text) => warnings.push(text) }));
  const code = await (await fetch(`${server.url}main.js`)).text();
  for (const [, url] of code.matchAll(/from "\/(a\.png[^"]*)"/g)) await fetch(server.url + url);
  expect(warnings.map(fixIn).sort()).toEqual(FIXES);
});

test("Turbopack's loader warns once of each, and leaves the script as it is", async () => {
  const warnings = [];
  const emitWarning = ({ message }) => warnings.push(message);
  const context = { rootContext: '/app', resourcePath: '/app/page.js', emitWarning };
  expect(await rewriteReferences.call(context, SCRIPT)).toBe(SCRIPT);
  expect(warnings.map(fixIn).sort()).toEqual(FIXES);
});
