// The shape of the source: small folders, and no circle of imports.
import { readFileSync } from 'node:fs';
import path from 'node:path/posix';
import { fileURLToPath } from 'node:url';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';

const REPO = fileURLToPath(new URL('..', import.meta.url));
const MOST_LOOSE_FILES = 12;
const files = globSync(['packages/*/{src,assembly}/**/*.{ts,tsx}', 'examples/playground/**/*.ts'], {
  cwd: REPO,
  ignore: ['**/generated/**'],
});

/** The two files or folders, side by side in one folder, that an import leads between. */
function siblingsOf(from, to) {
  const [a, b] = [from.split('/'), to.split('/')];
  const depth = a.findIndex((part, i) => part !== b[i]) + 1;
  return [a, b].map((parts) => parts.slice(0, depth).join('/'));
}

function circlesIn(imports) {
  const edges = imports.map(([from, to]) => siblingsOf(from, to));
  const reaches = (from, goal, seen = new Set()) =>
    from === goal ||
    (!seen.has(from) && edges.some(([a, b]) => a === from && reaches(b, goal, seen.add(from))));
  return edges.filter(([a, b]) => reaches(b, a)).map((edge) => edge.join(' -> '));
}

test('no folder is crowded', () => {
  const folders = files.map((file) => path.dirname(file));
  const isCrowded = (folder) => folders.filter((each) => each === folder).length > MOST_LOOSE_FILES;
  expect(files.length).toBeGreaterThan(100);
  expect([...new Set(folders)].filter(isCrowded)).toEqual([]);
});

test('no files or folders import each other in a circle, not even for types', () => {
  const imports = files.flatMap((file) =>
    [...readFileSync(REPO + file, 'utf8').matchAll(/(?:from |import\(?\s?)'(\.[^']+)'/g)]
      .map(([, name]) => path.join(path.dirname(file), `${name.replace(/\.js$/, '')}.ts`))
      .filter((target) => files.includes(target))
      .map((target) => [file, target]),
  );
  expect(imports.length).toBeGreaterThan(files.length);
  expect(circlesIn(imports)).toEqual([]);
  const twoFolders = [
    ['a/one.ts', 'b/two.ts'],
    ['b/three.ts', 'a/four.ts'],
  ];
  expect(circlesIn(twoFolders)).toEqual(['a -> b', 'b -> a']);
});
