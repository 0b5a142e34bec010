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
