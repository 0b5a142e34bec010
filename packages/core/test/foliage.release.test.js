import { buildMipmaps } from '@mipwright/core';
import { expect, test } from 'vitest';
import { drawFence } from '../../../examples/textures/fence.js';
import { describeShared } from '../../../test/support/shared.js';
import { leaves, needles, picture, sharedPicture, splatter } from './support/pictures.js';
import { cardField } from './support/sampler.js';

const halfLevels = (from, count) => Array.from({ length: count }, (_, i) => from / Math.SQRT2 ** i);
const NEAR = halfLevels(128, 9);
const FAR = halfLevels(4, 3);
const LIMITS = {
  drawn: { plant: 4, fence: 36, far: 4, blurred: 1.05, flicker: 1.15 },
  adaptive: { plant: 4, fence: 36, far: 4, blurred: 1.05, flicker: 1.15 },
  local: { plant: 10, fence: 22, far: 13, blurred: 0.8, flicker: 1.45 },
};
const fence = { data: drawFence().data, width: 512, height: 512 };
const meanOf = (scores, name) =>
  scores.reduce((sum, score) => sum + score[name], 0) / scores.length;

function expectThresholds(image, kind) {
  const repeats = kind === 'fence';
  const field = cardField(image, { repeats });
  const scorer = (coverage) =>
    field(buildMipmaps(image, { preset: 'foliage', coverage, wrap: repeats ? 'repeat' : 'clamp' }));
  const at = (scales, score) => scales.map((pixels) => score(pixels));
  const cutout = at(NEAR, scorer('texels'));
  for (const [coverage, limits] of Object.entries(LIMITS)) {
    const score = scorer(coverage);
    const near = at(NEAR, score);
    const worst = Math.max(...near.map(({ percent }) => percent));
    if (kind) expect.soft(worst, `${coverage}, near`).toBeLessThan(limits[kind]);
    expect.soft(meanOf(at(FAR, score), 'percent'), `${coverage}, far`).toBeLessThan(limits.far);
    for (const name of ['blurred', 'flicker']) {
      const ratio = meanOf(near, name) / meanOf(cutout, name);
      expect.soft(ratio, `${coverage}, ${name}`).toBeLessThan(limits[name]);
    }
  }
}

test('leaves meet the thresholds', () => expectThresholds(leaves(512), 'plant'));
// Between two levels, strokes finer than a texel thin out by more than a plant may.
test('needles meet all but those for each near scale', () => expectThresholds(needles(512)));
test('the fence meets the thresholds', () => expectThresholds(fence, 'fence'));

test.each([0.3, 0.75])('at a cutoff of %s the fence is within 15%', (cutoff) => {
  const field = cardField(fence, { cutoff, repeats: true });
  const errorOf = (coverage) => {
    const score = field(
      buildMipmaps(fence, { preset: 'foliage', coverage, alphaTest: cutoff, wrap: 'repeat' }),
    );
    return meanOf(
      NEAR.map((pixels) => score(pixels)),
      'percent',
    );
  };
  expect(errorOf('texels')).toBeGreaterThan(50);
  expect(errorOf('drawn')).toBeLessThan(15);
  expect(errorOf('adaptive')).toBeLessThan(15);
  expect(errorOf('local')).toBeLessThan(15);
});

test('local keeps each part of an atlas, where drawn loses the fence', () => {
  const parts = [fence, needles(512), splatter(512), needles(512)];
  const atlas = picture(1024, 1024, (x, y) => {
    const at = 4 * ((y % 512) * 512 + (x % 512));
    return parts[2 * (y >> 9) + (x >> 9)].data.subarray(at, at + 4);
  });
  const field = cardField(atlas);
  const worstPart = (coverage) => {
    const score = field(buildMipmaps(atlas, { preset: 'foliage', coverage }));
    const errorOf = (part, pixels) =>
      score(pixels, (u, v) => 2 * Math.floor(2 * v) + Math.floor(2 * u) === part).percent;
    return Math.max(...[0, 1, 2, 3].flatMap((part) => [errorOf(part, 32), errorOf(part, 16)]));
  };
  expect(worstPart('drawn')).toBeGreaterThan(60);
  expect(worstPart('local')).toBeLessThan(30);
});

describeShared('real cut-outs meet the thresholds', () => {
  test.each([
    ['pine_color.png', 'plant'],
    ['Leav_material_baseColor.png', 'plant'],
    ['paint.png', undefined],
  ])('%s', async (name, kind) => expectThresholds(await sharedPicture(`cutout/${name}`), kind));
});
