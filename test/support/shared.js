import { existsSync } from 'node:fs';
import path from 'node:path';
import { describe } from 'vitest';
import { RELEASE } from './tiers.js';

const SHARED = path.resolve(import.meta.dirname, '../../../shared');

/** A path in the optional folder of third-party test files beside the checkout. */
export const shared = (name) => path.join(SHARED, name);

/** A release suite that needs that folder; without it the suite is skipped, and says so. */
export function describeShared(name, suite) {
  if (existsSync(SHARED)) return describe(name, RELEASE, suite);
  console.warn(`Skipping "${name}": there is no ../shared folder beside the checkout.`);
  describe.skip(`${name} (needs ../shared)`, RELEASE, (test) => test('is skipped', suite));
}
