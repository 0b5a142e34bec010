// Sorts the test files into Vitest's projects, so that a new file needs no entry in a list.
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';

const REPO = path.resolve(import.meta.dirname, '..');

const ALL_TESTS = '{packages/*/test,examples/test,test}/**/*.test.js';
const RELEASE_TESTS = '{packages/*/test,examples/test,test}/**/*.release.test.js';

/** Tests of the whole project pack, install and type-check. */
const SLOW_PLACES = ['{examples/test,test}/**/*.test.js', 'packages/*/test/browser/**/*.test.js'];
const IMPORT = /^(?:import|export)\b([^;'"]*)'([^']+)';/gm;
const SLOW_MODULE =
  /^(playwright-core|vite|rollup|rolldown|webpack|@rspack\/core)$|\/bundlers\.js$/;

const isHelper = (from) => from.startsWith('.') && !from.includes('/dist/');

/** Whether a file imports a browser or a bundler, itself or through the tests' helpers. */
function importsSlowTool(file, seen = new Set()) {
  if (seen.has(file) || !existsSync(file)) return false;
  seen.add(file);
  return [...readFileSync(file, 'utf8').matchAll(IMPORT)].some(([, names, from]) => {
    // That helper also holds paths and a plain server, which start no browser.
    if (from.endsWith('/browser.js')) return /launchBrowser|\*/.test(names);
    if (SLOW_MODULE.test(from)) return true;
    return isHelper(from) && importsSlowTool(path.resolve(path.dirname(file), from), seen);
  });
}

const saysItIsSlow = (file) => /^\/\/ Slow: /m.test(readFileSync(file, 'utf8'));
const isSlow = (file) => saysItIsSlow(file) || importsSlowTool(file);

/** Paths of the test files that `npm run test:unit` leaves out. */
export function slowTests(root = REPO) {
  const files = globSync(ALL_TESTS, { cwd: root, ignore: SLOW_PLACES });
  return [
    ...globSync(SLOW_PLACES, { cwd: root }),
    ...files.filter((file) => isSlow(path.join(root, file))),
  ];
}

/** Whether a file names the release tag, itself or through the tests' helpers. */
function hasReleaseTag(file, seen = new Set()) {
  if (seen.has(file) || !existsSync(file)) return false;
  seen.add(file);
  const source = readFileSync(file, 'utf8');
  if (/\btags:[^}]*'release'|@module-tag release/.test(source)) return true;
  return [...source.matchAll(IMPORT)].some(
    ([, , from]) => isHelper(from) && hasReleaseTag(path.resolve(path.dirname(file), from), seen),
  );
}

/** Paths of the test files that may have cases in both tiers. */
function mixedTests(root = REPO) {
  const files = globSync(ALL_TESTS, { cwd: root, ignore: RELEASE_TESTS });
  return files.filter((file) => hasReleaseTag(path.join(root, file)));
}

/** Mocks, measures of the whole process, or a first line such as `// Alone: sets a global.` */
const NEEDS_OWN_PROCESS = /\bvi\.(?!waitFor)|\bprocess\.(resource|cpu)Usage|^\/\/ Alone: /m;

/** Paths of the test files that cannot share a worker with others. */
function loneTests(root = REPO) {
  return globSync(ALL_TESTS, { cwd: root }).filter((file) =>
    NEEDS_OWN_PROCESS.test(readFileSync(path.join(root, file), 'utf8')),
  );
}

export function listTests(root = REPO) {
  const slow = slowTests(root);
  const quick = globSync(ALL_TESTS, { cwd: root, ignore: RELEASE_TESTS });
  return {
    unit: quick.filter((file) => !slow.includes(file)),
    slow: quick.filter((file) => slow.includes(file)),
    release: globSync(RELEASE_TESTS, { cwd: root }),
    mixed: mixedTests(root),
    lone: loneTests(root),
  };
}
