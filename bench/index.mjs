// npm run bench [-- section...]
// Prints each section, and rewrites it in results.md.

import { baking, encoding } from './baking.mjs';
import { blocks } from './blocks.mjs';
import { browser } from './browser.mjs';
import { kinds, presets, rgba8 } from './chains.mjs';
import { costs } from './costs.mjs';
import { downloads } from './downloads.mjs';
import { firstFrame } from './first-frame.mjs';
import { takeTables } from './measure.mjs';
import { models } from './models.mjs';
import { peak } from './peak.mjs';
import { describeMachine, saveSection } from './results.mjs';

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

const machine = describeMachine();
console.log(machine);
for (const name of chosen) {
  await SECTIONS[name]();
  const tables = takeTables();
  // A section that was skipped keeps its figures.
  if (tables.length > 0) saveSection(name, machine, tables);
}
