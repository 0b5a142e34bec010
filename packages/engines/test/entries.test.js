// Slow: bundles each entry.
import { build } from 'esbuild';
import { expect, test } from 'vitest';

const ENGINES = { pixi: 'pixi.js', babylon: '@babylonjs/core', playcanvas: 'playcanvas' };

test.each(Object.entries(ENGINES))('%s imports %s and no other engine', async (entry, engine) => {
  const { metafile } = await build({
    stdin: {
      contents: `export * from '@mipwright/engines/${entry}';`,
      resolveDir: import.meta.dirname,
    },
    bundle: true,
    format: 'esm',
    external: [...Object.values(ENGINES), 'three'],
    metafile: true,
    write: false,
  });
  const imported = Object.values(metafile.inputs)
    .flatMap(({ imports }) => imports)
    .filter(({ external, path }) => external && !path.startsWith('.'))
    .map(({ path }) => path.match(/^(@[^/]+\/)?[^/]+/)[0]);
  expect([...new Set(imported)]).toEqual([engine]);
});

/** Stands in for every module of an engine: all its names are empty classes, but for its version. */
const engineOfVersion = (version) =>
  new Proxy(
    {},
    {
      get: (_, name) =>
        /^version$/i.test(name) ? version : Object.assign(class {}, { Version: version }),
    },
  );

test.each([
  ['pixi', '8.9.2', 'PixiJS 8.16'],
  ['babylon', '7.50.0', 'Babylon.js 7.51'],
  ['playcanvas', '1.77.0', 'PlayCanvas 2.21'],
])('%s %s is told that it needs %s', async (entry, version, needed) => {
  const { outputFiles } = await build({
    stdin: {
      contents: `export * from '@mipwright/engines/${entry}';`,
      resolveDir: import.meta.dirname,
    },
    bundle: true,
    format: 'cjs',
    external: Object.values(ENGINES),
    logLevel: 'error',
    write: false,
  });
  const module = {};
  new Function('module', 'require', outputFiles[0].text)(module, () => engineOfVersion(version));
  const message = `needs ${needed} or later, and this is ${version}`;
  expect(() => module.exports.register()).toThrow(message);
  await expect(module.exports.loadTexture('/a.png')).rejects.toThrow(message);
});
