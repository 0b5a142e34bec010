// The checksums were recorded from release 3e1dcf9. They hold on every machine, and are never
// recorded again: a change that moves one changes what users have shipped.

import { readFileSync } from 'node:fs';
import { buildMipmaps } from '@mipwright/core';
import { expect, test } from 'vitest';
import { withoutSimd } from '../dist/kernels/workspace.js';
import { checksumOfLaterGroup, LATER_GROUPS } from './support/later-cases.js';
import { checksumOfGroup, GROUPS } from './support/pinned-cases.js';

const PINNED = JSON.parse(readFileSync(new URL('recorded/checksums.json', import.meta.url)));

test('every group of cases has a checksum', () => {
  expect(Object.keys(GROUPS)).toEqual(Object.keys(PINNED));
});

test.each(Object.keys(PINNED))('%s gives the released bytes', (name) => {
  expect(checksumOfGroup(name, buildMipmaps)).toBe(PINNED[name]);
});

// `source` files are rebuilt with these options too, so their output is as fixed.
const LATER = JSON.parse(readFileSync(new URL('recorded/later-checksums.json', import.meta.url)));

test.each(LATER_GROUPS)('%s gives its recorded bytes, with SIMD and without', (name) => {
  expect(checksumOfLaterGroup(name, buildMipmaps)).toBe(LATER[name]);
  expect(withoutSimd(() => checksumOfLaterGroup(name, buildMipmaps))).toBe(LATER[name]);
});
