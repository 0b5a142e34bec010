import { buildMipmaps } from '@mipwright/core';
import { usages } from '@mipwright/core/internal';
import { expect, test } from 'vitest';
import { pixels } from '../../../test/support/images.js';

const sheet = pixels(15, 10, (x, y) => (x % 5 < 3 ? [16 * x, 25 * y, 90, 255] : [0, 0, 0, 0]));

test('the sprite preset is colour that keeps its size and bleeds', () => {
  const chain = buildMipmaps(sheet, { preset: 'sprite' });
  expect(chain).toMatchObject({ width: 15, height: 10, colorSpace: 'srgb' });
  expect(chain).toEqual(buildMipmaps(sheet, { preset: 'color', resize: 'none', bleed: true }));
  expect(chain).not.toEqual(buildMipmaps(sheet, { preset: 'color', resize: 'none' }));
  expect(usages.usageOfOptions({ preset: 'sprite' })).toEqual({ kind: 'color', hasOpacity: true });
});

test('an explicit option wins over the sprite preset', () => {
  const chain = buildMipmaps(sheet, { preset: 'sprite', resize: 'nearest', bleed: false });
  expect(chain).toEqual(buildMipmaps(sheet, { preset: 'color' }));
});
