// Runs the code of the README and of the getting-started page, exactly as it stands there.
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import sharp from 'sharp';
import { expect, onTestFinished } from 'vitest';
import { openPage, serve } from './browser.js';
import { flat, pixels, png, toSharp } from './images.js';
import { codeBlocksOf, readPage } from './manual.js';
import { seeded } from './random.js';
import { typeErrors } from './type-check.js';

const GREEN = [30, 160, 40];
const BROWN = [150, 90, 50];
const SKY = [135, 206, 235];
const LEAF_SHARE = 0.25;

/** Single texels, which the GPU's own small levels lose. With no alpha test, the card is solid. */
function leaves() {
  const random = seeded(1);
  return png(pixels(512, 512, () => [...GREEN, random() < LEAF_SHARE ? 255 : 0]));
}

/** What the README takes for granted: a renderer, a scene and a material, here on a far card. */
const README_SCENE = `import * as THREE from 'three';
  const renderer = new THREE.WebGLRenderer();
  renderer.setSize(64, 64);
  document.body.append(renderer.domElement);
  const material = new THREE.MeshBasicMaterial();
  const scene = new THREE.Scene().add(new THREE.Mesh(new THREE.PlaneGeometry(2, 2), material));
  scene.background = new THREE.Color('skyblue');
  async function loadStockLeaves() {
    material.map = await new THREE.TextureLoader().loadAsync('/leaf.png');
    material.map.colorSpace = THREE.SRGBColorSpace;
    material.alphaTest = 0.5;
  }`;
const README_DRAW = `renderer.render(scene, new THREE.Camera());
  document.title = material.map?.format === THREE.RGBAFormat ? 'plain' : 'compressed';`;

/** Gives the share of a rectangle of the page's canvas that has a colour. */
async function pictureOf(page) {
  const screenshot = await page.locator('canvas').screenshot();
  return async (color, [left, top, width, height]) => {
    const part = sharp(screenshot).extract({ left, top, width, height });
    const rgb = await part.removeAlpha().raw().toBuffer();
    const hasColor = (_, i) => color.every((value, c) => Math.abs(rgb[3 * i + c] - value) < 12);
    return Array.from({ length: width * height }).filter(hasColor).length / (width * height);
  };
}

async function checkReadme(makeApp, open) {
  const scripts = codeBlocksOf(readPage('README.md')).filter(({ language }) => language === 'ts');
  expect(scripts).toHaveLength(3);
  const [upgrade, config, bake] = scripts.map(({ code }) => code);
  const programs = {
    stock: 'await loadStockLeaves();',
    upgraded: `await loadStockLeaves();\n${upgrade}`,
    baked: bake,
  };
  for (const [name, code] of Object.entries(programs)) {
    const url = await makeApp(name, {
      'vite.config.ts': config,
      'index.html': '<!doctype html><script type="module" src="/main.ts"></script>',
      'main.ts': [README_SCENE, code, README_DRAW].join('\n'),
      'leaf.png': await leaves(),
      'public/leaf.png': await leaves(),
    });
    const page = await open(`${url}/`);
    await page.waitForFunction(() => document.title);
    const shareOf = await pictureOf(page);
    const expected = name === 'stock' ? 0 : LEAF_SHARE;
    expect(await shareOf(GREEN, [0, 0, 64, 64]), name).toBeCloseTo(expected, 1);
    expect(await shareOf(SKY, [0, 0, 64, 64]), name).toBeCloseTo(1 - expected, 1);
    expect(await page.title(), name).toBe(name === 'stock' ? 'plain' : 'compressed');
    expect(page.problems).toEqual([]);
    await page.close();
  }
}

async function checkGettingStarted(makeApp, open) {
  // Each file's block names it in a comment.
  const files = codeBlocksOf(readPage('docs/getting-started.md'))
    .filter(({ language }) => language !== 'sh')
    .map(({ code }) => [code.match(/^(?:\/\/|<!--) ([\w.]+)/m)[1], code]);
  const url = await makeApp('getting-started', {
    ...Object.fromEntries(files),
    'public/floor.jpg': await toSharp(flat([...BROWN, 255], 256))
      .jpeg()
      .toBuffer(),
    'tree.png': await leaves(),
  });

  const page = await open(`${url}/`);
  const findReport = async () =>
    (await page.consoleMessages()).map((line) => line.text()).find((text) => /bytes/.test(text));
  await expect.poll(findReport, { timeout: 60_000 }).toBeDefined();
  const [before, after] = (await findReport()).match(/\d+/g);
  expect(after / before).toBeCloseTo(0.25, 2);

  const shareOf = await pictureOf(page);
  expect(await shareOf(SKY, [0, 0, 800, 80])).toBe(1);
  expect(await shareOf(BROWN, [0, 320, 800, 80])).toBe(1);
  const [nearestTree, thirdTree] = [
    [100, 100, 180, 95],
    [470, 162, 30, 36],
  ];
  for (const tree of [nearestTree, thirdTree]) {
    expect(await shareOf(GREEN, tree)).toBeCloseTo(LEAF_SHARE, 1);
  }
  expect(page.problems).toEqual([]);
  await page.close();
}

/** `installed` is a project that has mipwright from git. Each app is a new folder inside it. */
export async function expectDocsToDraw(installed, browser, build) {
  async function makeApp(name, files) {
    const root = path.join(installed, name);
    for (const [file, contents] of Object.entries(files)) {
      mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
      writeFileSync(path.join(root, file), contents);
    }
    await build(root);
    expect(typeErrors(root)).toBe('');
    const routes = { '/favicon.ico': (_, response) => response.writeHead(204).end() };
    const server = await serve({ root: path.join(root, 'dist'), routes });
    onTestFinished(() => server.close());
    return server.url;
  }
  const open = (url) => openPage(browser, url);
  await checkReadme(makeApp, open);
  await checkGettingStarted(makeApp, open);
}
