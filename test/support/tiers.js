// Moves some of a file's cases to `npm run test:release`. A whole file moves by its name.

/** The options of a test or a suite that `npm test` leaves out. */
export const RELEASE = { tags: ['release'] };

/** Like `define.each(rows)`, for `test` or `describe`. `npm test` runs the rows that are quick. */
export function eachInTiers(define, rows, isQuick) {
  return (name, body) => {
    for (const row of rows) define.each([row])(name, isQuick(row) ? {} : RELEASE, body);
  };
}

export const VERSIONS = ['three', 'three-oldest'];
export const KINDS = ['webgl', 'webgpu', 'webgpu-gl'];
export const EVERY_RENDERER = VERSIONS.flatMap((three) => KINDS.map((kind) => [three, kind]));

const isFirstRenderer = (row) => [row].flat().every((part) => ['three', 'webgl'].includes(part));

/** For rows of versions, kinds or both. `npm test` runs the newest Three.js on WebGLRenderer. */
export const eachRenderer = (define, rows) => eachInTiers(define, rows, isFirstRenderer);
