// Makes the pictures in docs/images from the generated textures: all, or the groups that are named.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { buildPlayground, EXAMPLES, visit } from '../test/support/site.js';
import { cubePictures } from './cube-pictures.js';
import { levelPictures } from './level-pictures.js';
import { modelPicture } from './model-picture.js';
import { pagePicture, scenePictures } from './playground-pictures.js';

const GROUPS = {
  model: modelPicture,
  page: pagePicture,
  scenes: scenePictures,
  levels: levelPictures,
  cube: cubePictures,
};

const groups = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(GROUPS);
const unknown = groups.find((group) => !Object.hasOwn(GROUPS, group));
if (unknown) throw new Error(`${unknown} is not one of ${Object.keys(GROUPS).join(', ')}.`);

const folder = mkdtempSync(path.join(tmpdir(), 'mipwright-'));
await buildPlayground(folder);
const site = await visit(folder);
try {
  for (const group of groups) {
    for (const [name, picture] of Object.entries(await GROUPS[group](site))) {
      const { size } = await picture.toFile(path.join(EXAMPLES, '../docs/images', name));
      console.log(`${name}: ${Math.round(size / 1024)} KiB`);
    }
  }
} finally {
  await site.close();
  rmSync(folder, { recursive: true });
}
