// Whole models: download, GPU memory, picture and baking time, beside glTF-Transform's WebP.
import { existsSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import { textureCompress } from '@gltf-transform/functions';
import { bakeModel } from '@mipwright/unplugin/bake';
import sharp from 'sharp';
import { launchBrowser, REPO, serve } from '../test/support/browser.js';
import { printTable } from './measure.mjs';
import { openStage, psnrOverModel } from './model-views.mjs';

const FOLDER = path.resolve(REPO, '../shared/models');
const MODELS = [
  'WaterBottle/WaterBottle.gltf',
  'GlassVaseFlowers.glb',
  'WickerChair/WickerChair.gltf',
];

/** What the command `gltf-transform webp` does. */
async function withGltfTransform(file) {
  const io = new NodeIO().registerExtensions(ALL_EXTENSIONS);
  const document = await io.read(file);
  await document.transform(textureCompress({ targetFormat: 'webp', encoder: sharp }));
  return io.writeBinary(document);
}

const withOptions = (options) => async (file) =>
  (await bakeModel(file, { ...options, cacheDir: false })).bytes;

const ROUTES = [
  { route: 'original' },
  { route: 'original, upgradeTextures', upgrades: true },
  { route: 'gltf-transform webp', bake: withGltfTransform },
  { route: 'Basis, the default', bake: withOptions({}) },
  { route: 'encode=webp, upgradeTextures', bake: withOptions({ encode: 'webp' }), upgrades: true },
];

/** A .gltf here has a folder to itself. */
function sourceBytesOf(model) {
  const file = path.join(FOLDER, model);
  const folder = path.dirname(file);
  const files = model.endsWith('.glb')
    ? [file]
    : readdirSync(folder).map((name) => path.join(folder, name));
  return files.reduce((sum, each) => sum + statSync(each).size, 0);
}

/** One cold run. The time is of all threads, user and system. */
async function bakeRoute(model, { bake }) {
  if (!bake) return {};
  const start = process.cpuUsage();
  const bytes = Buffer.from(await bake(path.join(FOLDER, model)));
  const { user, system } = process.cpuUsage(start);
  return { bytes, seconds: (user + system) / 1e6 };
}

export async function models() {
  if (!existsSync(FOLDER)) {
    console.log('\nSkipping the models: there is no ../shared folder beside the checkout.');
    return;
  }
  const [chromium, server] = [await launchBrowser(), await serve({ root: FOLDER })];
  try {
    const draw = await openStage(chromium, server);
    for (const model of MODELS) {
      const rows = [];
      let original;
      for (const route of ROUTES) {
        const { bytes, seconds } = await bakeRoute(model, route);
        server.routes['/baked.glb'] = bytes;
        const { views, gpuBytes } = await draw(bytes ? '/baked.glb' : `/${model}`, route.upgrades);
        original ??= views;
        const size = bytes?.length ?? sourceBytesOf(model);
        const worst = Math.min(...views.map((view, i) => psnrOverModel(original[i], view)));
        rows.push({
          route: route.route,
          KB: size / 1000,
          'of the source': size / sourceBytesOf(model),
          'GPU MiB': gpuBytes / 2 ** 20,
          'worst close view, dB': views === original ? '' : worst,
          'CPU s': seconds,
        });
      }
      printTable(path.parse(model).name, rows);
    }
  } finally {
    server.close();
    await chromium.close();
  }
}
