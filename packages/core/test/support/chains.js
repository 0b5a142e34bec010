import { expect } from 'vitest';
import { CHANNELS, FILTERS, KINDS, WRAPS } from './kinds.js';

export const bytesOf = (view) => Buffer.from(view.buffer, view.byteOffset, view.byteLength);
export const valuesOf = ({ levels }) => levels.map(({ data }) => [...data]);
export const sizesOf = (levels) =>
  levels.map(({ width, height, depth }) => `${width}x${height}${depth > 1 ? `x${depth}` : ''}`);

/** Says what a failing seeded case was. */
export const label = (...parts) =>
  JSON.stringify(parts, (key, value) => (key === 'data' ? undefined : value));

export function expectSameLevels(got, want, message) {
  const hex = ({ levels }) => levels.map(({ data }) => bytesOf(data).toString('hex'));
  expect(hex(got), message).toEqual(hex(want));
}

/** `tolerance` is a number, or a function of the wanted value and its index. */
export function expectClose(got, want, tolerance, message = '') {
  const allowed = typeof tolerance === 'function' ? tolerance : () => tolerance;
  const at = want.findIndex(
    (value, i) => got[i] !== value && !(Math.abs(got[i] - value) <= allowed(value, i)),
  );
  const miss = at < 0 ? undefined : `[${at}] is ${got[at]}, not ${want[at]}`;
  expect([got.length, miss], message).toEqual([want.length, undefined]);
}

/** The error that a call throws. */
export function refusal(call) {
  try {
    call();
  } catch (error) {
    return error;
  }
  throw new Error('The call was not refused.');
}

/** Any legal options for an input. Without `fixes`, none of dither, normal and alphaTest. */
export function randomOptions(random, input, { fixes = true } = {}) {
  const sometimes = (chance, values) => (random() < chance ? random.pick(values) : undefined);
  const holdsNormals = /rg|bgr/.test(CHANNELS[input.format]);
  return {
    preset: random.pick(['data', 'color']),
    ...sometimes(0.5, KINDS),
    resize: sometimes(0.7, ['up', 'down', 'none', 'none']),
    maxSize: sometimes(0.2, [1, 3, 4, 8]),
    filter: sometimes(0.65, FILTERS),
    wrap: [random.pick(WRAPS), random.pick(WRAPS), random.pick(WRAPS)],
    alpha: sometimes(0.3, ['weighted', 'independent', 'premultiplied']),
    premultiply: random() < 0.2,
    bleed: random() < 0.2,
    flipY: random() < 0.2,
    shareBase: random() < 0.3,
    ...(fixes && { dither: random() < 0.2, alphaTest: sometimes(0.2, [0.1, 0.5, 0.75]) }),
    ...(fixes && holdsNormals && random() < 0.2 && { preset: 'normal' }),
  };
}
