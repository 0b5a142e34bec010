// npm run bench [-- section...]

import { cpus } from 'node:os';
import { baking, encoding } from './baking.mjs';
import { blocks } from './blocks.mjs';
import { browser } from './browser.mjs';
import { kinds, presets, rgba8 } from './chains.mjs';
import { costs } from './costs.mjs';
import { downloads } from './downloads.mjs';
import { firstFrame } from './first-frame.mjs';
import { models } from './models.mjs';
import { peak } from './peak.mjs';

const SECTIONS = {
  rgba8,
  presets,
  kinds,
  costs,
  blocks,
  browser,
  downloads,
  'first-frame': firstFrame,
  peak,
  encoding,
  baking,
  models,
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS);
const unknown = chosen.find((name) => !Object.hasOwn(SECTIONS, name));
if (unknown)
  throw new Error(
    `There is no section "${unknown}". Choose from ${Object.keys(SECTIONS).join(', ')}.`,
  );

console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}`);
for (const name of chosen) await SECTIONS[name]();
