import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { REPO } from './support/browser.js';
import { gzippedSize } from './support/bundle-size.js';
import { publicTypes } from './support/public-types.js';

const manifestOf = (folder) =>
  JSON.parse(readFileSync(path.join(REPO, folder, 'package.json'), 'utf8'));

describe.each(['core', 'unplugin', 'three-loader'])('%s', (name) => {
  const folder = `packages/${name}`;

  // The client entry is types alone, with no module behind it.
  test.each(['publint --strict', 'attw --pack . --profile esm-only --exclude-entrypoints client'])(
    'passes %s',
    (command) => {
      const [tool, ...args] = command.split(' ');
      const { status, stdout, stderr } = spawnSync(
        path.join(REPO, 'node_modules/.bin', tool),
        args,
        {
          cwd: path.join(REPO, folder),
          encoding: 'utf8',
        },
      );
      expect(status, stdout + stderr).toBe(0);
    },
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

test('an app ships under 35 KB for buildMipmaps and under 80 KB for the loader', () => {
  expect(gzippedSize('buildMipmaps', '@mipwright/core')).toBeLessThan(35_000);
  expect(
    gzippedSize('MipmapLoader, createMipmapTexture, mipmapGltfPlugin', '@mipwright/three-loader'),
  ).toBeLessThan(80_000);
  expect(gzippedSize('planMipmaps', '@mipwright/core')).toBeLessThan(5000);
});

test('a CommonJS config can require a plugin', () => {
  expect(createRequire(import.meta.url)('@mipwright/unplugin/webpack')().apply).toBeTypeOf(
    'function',
  );
});
