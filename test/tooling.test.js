import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';
import { slowTests } from '../scripts/list-tests.mjs';
import { REPO } from './support/browser.js';
import { plainEnv } from './support/checkout.js';
import { folderWith } from './support/images.js';
import { RELEASE } from './support/tiers.js';

function node(cwd, script, ...args) {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [path.join(REPO, script), ...args],
    { cwd, env: plainEnv, encoding: 'utf8' },
  );
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

test('a test is slow by its folder, by saying so, or by importing a browser or a bundler', () => {
  const cwd = folderWith({
    'packages/a/test/plain.test.js': "import { REPO } from '../../../test/support/browser.js';",
    'packages/a/test/bundles.test.js': "import { build } from 'vite';",
    'packages/a/test/draws.test.js': "import { open } from './support/page.js';",
    'packages/a/test/support/page.js': "import {\n  launchBrowser,\n} from '../browser.js';",
    'packages/a/test/browser/any.test.js': '',
    'packages/a/test/long.test.js': '// Slow: takes its time.',
    'test/any.test.js': '',
  });
  expect(globSync('**/*.test.js', { cwd, ignore: slowTests(cwd) })).toEqual([
    'packages/a/test/plain.test.js',
  ]);
});

test('each case is in one tier, by the name of its file or by a tag', RELEASE, () => {
  const inCheckout = (file) => JSON.stringify(path.join(REPO, file));
  const cases = (name, tagged) => `import { test } from 'vitest';
    test('${name}', () => {}); test('${name}, tagged', ${tagged}, () => {});`;
  const root = folderWith({
    'vitest.config.mjs': `import { projectsIn } from ${inCheckout('vitest.config.js')};
      export default { test: { projects: projectsIn(process.cwd()) } };`,
    'packages/a/test/a.test.js': `import { LATER } from './tag.js';\n${cases('unit', 'LATER')}`,
    'packages/a/test/tag.js': "export const LATER = { tags: ['release'] };",
    'test/lone.test.js': `// Alone: it says so.\n${cases('lone', "{ tags: 'release' }")}`,
    'test/a.release.test.js': cases('named', "{ tags: ['release'] }"),
  });
  symlinkSync(path.join(REPO, 'node_modules'), path.join(root, 'node_modules'));
  const listed = JSON.parse(node(root, 'node_modules/vitest/vitest.mjs', 'list', '--json'));
  expect(listed.map(({ name, projectName }) => `${projectName}: ${name}`).sort()).toEqual([
    'release-cases-alone: lone, tagged',
    'release-cases: unit, tagged',
    'release-files: named',
    'release-files: named, tagged',
    'slow-alone: lone',
    'unit: unit',
  ]);
});

test.each([
  ['test', 'Nothing was skipped in the files that ran.'],
  ['test.skip', 'Skipped:\n  a.test.js > second'],
])('a run with a %s ends with the counts, then what was skipped', RELEASE, (call, ending) => {
  const root = folderWith({
    'vitest.config.mjs': `import config from ${JSON.stringify(path.join(REPO, 'vitest.config.js'))};
      export default { test: { globals: true, reporters: config.test.reporters } };`,
    'a.test.js': `test('first', () => {}); ${call}('second', () => {});`,
  });
  symlinkSync(path.join(REPO, 'node_modules'), path.join(root, 'node_modules'));
  const output = node(root, 'node_modules/vitest/vitest.mjs', 'run').trimEnd();
  expect(output).toMatch(/Tests.*\d passed/);
  expect(output.slice(-ending.length)).toBe(ending);
});

test(
  'the API reference has a page for each public entry, made from the doc comments',
  RELEASE,
  () => {
    const out = folderWith();
    node(REPO, 'tools/api-reference/generate.js', out);
    const read = (pattern) =>
      globSync(pattern, { cwd: out, absolute: true }).map((file) => readFileSync(file, 'utf8'));
    const titles = read('modules/*.html').map((page) => page.match(/<title>(\S+)/)[1]);
    const entries = globSync('packages/*/package.json', { cwd: REPO }).flatMap((file) => {
      const { name, exports } = JSON.parse(readFileSync(path.join(REPO, file), 'utf8'));
      return Object.keys(exports)
        .filter((entry) => !/internal|client|worker|standalone|package\.json/.test(entry))
        .map((entry) => path.posix.join(name, entry));
    });
    expect(titles.sort()).toEqual(entries.sort());
    expect(read('functions/*rspack*.html').join()).toContain('imports in Rspack.');
  },
);
