// A folder or a glob lists nx before px, which would build a wrong cube with no error.
import path from 'node:path';
import { usageError } from '../arguments.js';

const SIGNS = ['p|pos|positive|plus', 'n|neg|negative|minus'];
const BY_AXIS = ['x', 'y', 'z'].flatMap((axis) =>
  SIGNS.map((sign) => new RegExp(` ((${sign}) ?${axis}|${axis} ?(${sign})) `)),
);
/** Tools disagree on which of these is +x and which is +z, so either order of a pair passes. */
const BY_DIRECTION = ['right|rt', 'left|lf', 'top|up', 'bottom|down|dn', 'front|ft', 'back|bk'].map(
  (words) => new RegExp(` (${words}) `),
);

/** `skyPX` and `sky_px` both give " sky px ". */
function wordsOf(file: string): string {
  const spaced = path.parse(file).name.replace(/([a-z])([A-Z])/g, '$1 $2');
  return ` ${spaced.toLowerCase().replace(/[^a-z]+/g, ' ')} `;
}

/** The file for each face, if their names tell. */
function inFaceOrder(files: string[], names: RegExp[]): string[] | undefined {
  const matches = names.map((name) => files.filter((file) => name.test(wordsOf(file))));
  const areNamed = matches.every(({ length }) => length === 1);
  return areNamed && new Set(matches.flat()).size === files.length ? matches.flat() : undefined;
}

export function checkFaceOrder(files: string[]): void {
  const byAxis = inFaceOrder(files, BY_AXIS);
  const sorted = byAxis ?? inFaceOrder(files, BY_DIRECTION);
  if (!sorted) return;
  const isInPlace = (file: string, face: number) =>
    file === sorted[face] || (!byAxis && file === sorted[face ^ 1]);
  if (files.every(isInPlace)) return;
  const names = sorted.map((file) => path.relative('', file)).join(' ');
  throw usageError(`A cube's faces go in the order +x -x +y -y +z -z. Name them as ${names}.`);
}
