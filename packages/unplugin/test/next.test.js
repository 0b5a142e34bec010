// Slow: spawns Node. What needs a real Next.js is in examples/test/next.release.test.js.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { withMipwright } from '@mipwright/unplugin/next';
import { expect, test } from 'vitest';
import { REPO } from '../../../test/support/browser.js';
import { folderWith } from '../../../test/support/images.js';
import { unpackOptions } from '../dist/plugin/next/plain-options.js';
import rewriteReferences from '../dist/plugin/next/turbopack-references.js';

const ownRules = { '*': { loaders: ['a'] }, '*.svg': { loaders: ['b'], as: '*.js' } };
const own = Object.freeze({
  basePath: '/base',
  turbopack: Object.freeze({ root: '/root', rules: Object.freeze(ownRules) }),
  webpack: (config, { dev }) => ({ ...config, dev }),
});

test.each([
  ['an object', () => withMipwright(own)],
  ['a promise', () => withMipwright(Promise.resolve(own))],
  ['a function', () => withMipwright((phase, { more }) => ({ ...more, basePath: phase }))],
  ['an async function', () => withMipwright(async () => own)],
])("keeps the user's config when it is %s", async (_, make) => {
  const made = make();
  const config = await (typeof made === 'function' ? made('/base', { more: own }) : made);
  expect(config).toMatchObject({ basePath: '/base', turbopack: { root: '/root' } });
  expect(Object.entries(config.turbopack.rules).slice(1)).toEqual(Object.entries(ownRules));
  expect(config.webpack({ plugins: ['theirs'] }, { dev: true })).toEqual({
    dev: true,
    plugins: ['theirs', expect.objectContaining({ apply: expect.any(Function) })],
  });
});

test('options survive the JSON that Turbopack makes of them', () => {
  const pixels = { data: Float32Array.of(0.5, 0.5, 1, 1), width: 1, height: 1 };
  const options = (normalMap) => ({
    cacheDir: false,
    defaults: { normalMap },
    rules: [{ include: [/a\.png$/i, '!b'], exclude: /c/, options: { normalMap: pixels } }],
  });
  const { turbopack } = withMipwright({}, options(new URL('file:///bumps.png')));
  const [loader] = Object.values(turbopack.rules)[0][0].loaders;
  expect(JSON.parse(JSON.stringify(loader))).toStrictEqual(loader);
  expect(unpackOptions(loader.options.packed)).toEqual(options('file:///bumps.png'));
});

test('mistakes are refused at once, with the fix', () => {
  for (const config of [null, 'config', { defaults: { encode: 'auto' } }])
    expect(() => withMipwright(config)).toThrow('the Next.js config first');
  expect(() => withMipwright(() => {})()).toThrow('the Next.js config first');
  expect(() => withMipwright(() => own, { defaults: { encode: 'gif' } })).toThrow('plugin options');
});

test('new URL() of a template fails a Turbopack build, and not the page', async () => {
  const context = { rootContext: '/app', resourcePath: '/app/page.js' };
  const code = `new URL(\`./\${name}.png?mipmaps\`, import.meta.url)`;
  await expect(rewriteReferences.call(context, code)).rejects.toThrow(/^page\.js: .*Use an import/);
});

test.each([
  ['15.5.0', true],
  ['16.1.6', true],
  ['16.2.0', false],
  ['17.0.0-canary.1', false],
])('Next.js %s is refused: %s', (version, isRefused) => {
  const entry = pathToFileURL(path.join(REPO, 'packages/unplugin/dist/next.js'));
  const root = folderWith({
    'node_modules/next/package.json': JSON.stringify({ version }),
    'server.mjs': `import { withMipwright } from '${entry}'; withMipwright();`,
  });
  const { status, stderr } = spawnSync(process.execPath, [path.join(root, 'server.mjs')]);
  expect([status, String(stderr).includes(`this is ${version}`)]).toEqual([
    Number(isRefused),
    isRefused,
  ]);
});

test('the workspace installs no Next.js', () => {
  const { packages } = JSON.parse(readFileSync(path.join(REPO, 'package-lock.json'), 'utf8'));
  expect(Object.keys(packages).filter((name) => /(^|\/)next$|@next\//.test(name))).toEqual([]);
});
