import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { parseSync, Visitor } from 'rolldown/utils';
import { beforeAll, describe, expect, test } from 'vitest';
import { REPO } from './support/browser.js';
import { gzippedSize } from './support/bundle-size.js';
import { publicTypes } from './support/public-types.js';
import { packPackages } from './support/tarballs.js';
import { RELEASE } from './support/tiers.js';

const manifestOf = (folder) =>
  JSON.parse(readFileSync(path.join(REPO, folder, 'package.json'), 'utf8'));

const BUNDLERS = ['@rspack/core', 'esbuild', 'rolldown', 'rollup', 'vite', 'webpack'];

let packed;
beforeAll(() => {
  packed = packPackages();
});

/** The packages that a built file imports, for its types too. */
function importedPackages(file) {
  const names = [];
  const add = ({ source }) => source?.value && names.push(source.value);
  const { program } = parseSync(file, readFileSync(file, 'utf8'));
  new Visitor({
    ImportDeclaration: add,
    ImportExpression: add,
    ExportAllDeclaration: add,
    ExportNamedDeclaration: add,
    TSImportType: add,
  }).visit(program);
  return names
    .filter((name) => !/^(\.|node:)/.test(name))
    .map((name) => name.match(/^(@[^/]+\/)?[^/]+/)[0]);
}

describe.each(['core', 'unplugin', 'three-loader', 'engines'])('%s', (name) => {
  const folder = `packages/${name}`;
  const inPackage = (file) => path.join(REPO, folder, file);
  let [files, tarball] = [];
  beforeAll(() => {
    ({ files, tarball } = packed.find((each) => each.name === `@mipwright/${name}`));
  });

  test('builds before it is packed, and is published as public', () => {
    expect(manifestOf(folder)).toMatchObject({
      publishConfig: { access: 'public' },
      scripts: {
        prebuild: 'node ../../scripts/clean.mjs',
        prepack: 'node ../../scripts/build.mjs',
      },
    });
  });

  test('declares every package that its code or types import', () => {
    const { dependencies, peerDependencies } = manifestOf(folder);
    const declared = { ...dependencies, ...peerDependencies };
    const imported = files
      .filter((file) => /\.(js|d\.ts)$/.test(file))
      .flatMap((file) => importedPackages(inPackage(file)));
    expect(imported.length).toBeGreaterThan(0);
    expect(imported.filter((dependency) => !(dependency in declared))).toEqual([]);
  });

  test('ships a source map with its source for each compiled file', () => {
    // The worker and the standalone loader are minified bundles.
    const compiled = files.filter((file) => /^dist\/(?!(worker|standalone)\.js).*\.js$/.test(file));
    expect(compiled.length).toBeGreaterThan(0);
    for (const file of compiled) {
      expect(readFileSync(inPackage(file), 'utf8')).toContain(
        `//# sourceMappingURL=${path.basename(file)}.map`,
      );
      expect(files).toContain(`${file}.map`);
      const { sources, sourcesContent } = JSON.parse(readFileSync(inPackage(`${file}.map`)));
      const source = inPackage(path.join(path.dirname(file), sources[0]));
      expect(sourcesContent, file).toEqual([readFileSync(source, 'utf8')]);
    }
  });

  function expectToPass(tool, ...flags) {
    const bin = path.join(REPO, 'node_modules/.bin', tool);
    const { status, stdout, stderr } = spawnSync(bin, [tarball, ...flags], { encoding: 'utf8' });
    expect(status, stdout + stderr).toBe(0);
  }

  test('passes publint --strict', () => expectToPass('publint', '--strict'));

  // The client entry is types alone, with no module behind it.
  test('passes attw', RELEASE, () =>
    expectToPass('attw', '--profile', 'esm-only', '--exclude-entrypoints', 'client'),
  );

  test('has the public types of its snapshot, each export with a doc comment', async () => {
    const entries = Object.entries(manifestOf(folder).exports).filter(
      ([entry]) => !/internal|client|worker|package\.json/.test(entry),
    );
    const { text, undocumented } = publicTypes(
      entries.map(([entry, file]) => [entry, path.join(REPO, folder, file)]),
    );
    expect(undocumented).toEqual([]);
    await expect(text).toMatchFileSnapshot(`snapshots/${name}.txt`);
  });

  test('has its dependencies repeated in the root, which an install from git goes by', () => {
    const root = manifestOf('.');
    const outside = Object.entries(manifestOf(folder).dependencies).filter(
      ([dependency]) => !dependency.startsWith('@mipwright/'),
    );
    expect({ ...root.dependencies, ...root.peerDependencies }).toMatchObject(
      Object.fromEntries(outside),
    );
  });
});

test('every bundler is an optional peer, in the plugin and in the root', () => {
  const plugin = manifestOf('packages/unplugin');
  const root = manifestOf('.');
  expect(Object.keys(plugin.peerDependencies)).toEqual(expect.arrayContaining(BUNDLERS));
  for (const [peer, range] of Object.entries(plugin.peerDependencies)) {
    expect(root.peerDependencies[peer], peer).toBe(range);
    for (const { peerDependenciesMeta } of [plugin, root])
      expect(peerDependenciesMeta[peer], peer).toEqual({ optional: true });
  }
  // Astro 5 brings Vite 6, and Vite 4 and 5 can build.
  const [, oldestVite] = plugin.peerDependencies.vite.match(/^>=(\d+)\.0\.0$/);
  expect(Number(oldestVite)).toBeLessThanOrEqual(4);
});

test('every engine is an optional peer, and the root has its entry', () => {
  const engines = manifestOf('packages/engines');
  const root = manifestOf('.');
  expect(Object.keys(engines.peerDependencies)).toEqual([
    '@babylonjs/core',
    'pixi.js',
    'playcanvas',
  ]);
  for (const peer of Object.keys(engines.peerDependencies)) {
    // An app with an old engine may want nothing of the adapters, and must still install from git.
    expect(root.peerDependencies[peer], peer).toBe('*');
    for (const { peerDependenciesMeta } of [engines, root])
      expect(peerDependenciesMeta[peer], peer).toEqual({ optional: true });
  }
  for (const entry of ['./pixi', './babylon', './playcanvas'])
    expect(root.exports[entry]).toBe(engines.exports[entry].replace('./', './packages/engines/'));
});

test('the lock file names no registry', () => {
  expect(readFileSync(path.join(REPO, 'package-lock.json'), 'utf8')).not.toMatch(
    /"resolved": "\w+:/,
  );
});

test('an app ships under 40 KB for buildMipmaps and under 90 KB for the loader', () => {
  expect(gzippedSize('buildMipmaps', '@mipwright/core')).toBeLessThan(40_000);
  expect(
    gzippedSize('MipmapLoader, createMipmapTexture, mipmapGltfPlugin', '@mipwright/three-loader'),
  ).toBeLessThan(90_000);
  expect(gzippedSize('planMipmaps', '@mipwright/core')).toBeLessThan(5000);
});

test('a CommonJS config can require a plugin', () => {
  expect(createRequire(import.meta.url)('@mipwright/unplugin/webpack')().apply).toBeTypeOf(
    'function',
  );
});
