import { readFileSync } from 'node:fs';
import { GL } from '@mipwright/core/glu';
import { expect, test } from 'vitest';
import { bytesOf, expectClose } from './support/chains.js';
import { enumOf, recordingGlu } from './support/glu.js';
import { TYPES, unpack } from './support/kinds.js';

const decode = (base64) => new Uint8Array(Buffer.from(base64, 'base64'));

function expectPixels(got, want, glType, swapped, { id, expect: how, tolerance }) {
  if (how === 'sizes-only') return;
  if (how !== 'within')
    return expect(bytesOf(got).toString('hex'), id).toBe(bytesOf(want).toString('hex'));
  const named = Object.keys(TYPES).find((name) => enumOf(name) === glType);
  const type = named === 'bitmap' ? 'unsigned_byte' : named;
  const { array } = TYPES[type];
  const values = (view) => {
    const bytes = Uint8Array.from(
      bytesOf(view),
      (_, i) => bytesOf(view)[swapped ? i ^ (array.BYTES_PER_ELEMENT - 1) : i],
    );
    return unpack({ data: new array(bytes.buffer) }, { type });
  };
  expectClose(
    values(got),
    values(want),
    glType === GL.FLOAT ? (value) => tolerance * Math.max(1, Math.abs(value)) : tolerance,
    id,
  );
}

function check(vector) {
  const { id, fn, args: a, maxTextureSize, pixelStore } = vector;
  const { glu, levels } = recordingGlu({ maxTextureSize, pixelStore });
  const data = decode(vector.data);
  if (fn === 'gluErrorString') return expect(glu.gluErrorString(a.error), id).toBe(vector.text);
  if (fn === 'gluScaleImage') {
    const want = decode(vector.out);
    const out = new Uint8Array(want.length);
    expect(
      glu.gluScaleImage(a.format, a.wIn, a.hIn, a.typeIn, data, a.wOut, a.hOut, a.typeOut, out),
      id,
    ).toBe(vector.code);
    expectPixels(out, want, a.typeOut, pixelStore.packSwapBytes, vector);
  } else {
    const sides = [a.width, a.height, a.depth].slice(0, Number(fn[8]));
    const range = fn.endsWith('Levels') ? [a.level, a.base, a.max] : [];
    expect(
      glu[fn](a.target, a.internalFormat, ...sides, a.format, a.type, ...range, data),
      id,
    ).toBe(vector.code);
    const wanted = vector.levels ?? [];
    expect(levels, id).toMatchObject(
      wanted.map(({ data, ...rest }) => ({
        ...rest,
        target: a.target,
        internalFormat: a.internalFormat,
      })),
    );
    for (const [i, level] of wanted.entries())
      expectPixels(levels[i].data, decode(level.data), level.type, false, vector);
  }
  expect(bytesOf(data).toString('base64'), id).toBe(vector.data);
}

test('all 908 calls recorded from libGLU give the same result', () => {
  const vectors = readFileSync(new URL('recorded/vectors.jsonl', import.meta.url), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const failures = vectors.flatMap((vector) => {
    try {
      check(vector);
      return [];
    } catch (error) {
      return [`${vector.note}: ${error.message}`];
    }
  });
  expect(failures).toEqual([]);
  expect(vectors).toHaveLength(908);
});
