// The oldest version of each engine that the package's peer ranges allow.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { REPO } from '../../../test/support/browser.js';
import { draw, useEngine } from './support/engine-page.js';
import { DRAWN, expectQuarters } from './support/every-engine.js';
import { testMemory } from './support/memory.js';
import { testSheets as testPixiSheets } from './support/pixi-sheets.js';
import { testSheets as testPlayCanvasSheets } from './support/playcanvas-sheets.js';

const manifestOf = (folder) => JSON.parse(readFileSync(path.join(REPO, folder, 'package.json')));

describe.each([
  { engine: 'pixi', name: 'pixi.js', testSheets: testPixiSheets },
  { engine: 'babylon', name: '@babylonjs/core' },
  { engine: 'playcanvas', name: 'playcanvas', testSheets: testPlayCanvasSheets },
])('the oldest $name', ({ engine, name, testSheets }) => {
  const site = useEngine(engine, { [name]: `${engine}-oldest` });

  test('is the floor of the peer range, and is the one in the page', async () => {
    const { version } = manifestOf(`node_modules/${engine}-oldest`);
    const [floor] = manifestOf('packages/engines').peerDependencies[name].split(' ');
    expect(floor).toBe(`^${version}`);
    expect(await site.page.evaluate(() => kit.version)).toBe(version);
  });

  test.each(['loadTexture', 'loadAsset'])('%s draws whole and short chains', async (way) => {
    for (const url of ['/picture.ktx2?v=1.2', '/picture-source.mipw', '/one-level.ktx2']) {
      expectQuarters(await draw(site.page, { way, url }), DRAWN);
    }
    const small = await draw(site.page, { way, url: '/stripes.ktx2', size: 2 });
    expectQuarters(small, Array(12).fill(255));
  });

  testMemory(site, { isBrief: true });
  testSheets?.(site, { readsPackedSheets: false });
});
