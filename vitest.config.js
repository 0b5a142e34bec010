import path from 'node:path';
import { defineConfig } from 'vitest/config';
import { ALL_TESTS, mixedTests, RELEASE_TESTS, slowTests } from './scripts/list-tests.mjs';
import { SkippedReporter } from './test/support/skipped-reporter.js';

const packages = path.join(import.meta.dirname, 'packages').replaceAll(path.sep, '/');
const slow = slowTests();

const shared = {
  // Tests load the built packages with Node itself, as users do.
  server: { deps: { external: [/\/packages\/[^/]+\/dist\//] } },
  // Real bundlers and a software GPU are slow on a small machine.
  testTimeout: 180_000,
  hookTimeout: 300_000,
  tags: [{ name: 'release', description: 'Run by `npm run test:release`, not by `npm test`.' }],
};

const project = (name, include, options) => ({ test: { ...shared, name, include, ...options } });
const quickProject = (name, include, exclude = []) =>
  project(name, include, { exclude: [RELEASE_TESTS, ...exclude], tagsFilter: ['!release'] });

export default defineConfig({
  // What a build writes must not start another run. Nor may a run wipe a build's errors.
  server: { watch: { ignored: ['**/{dist,generated,.turbo}/**', '**/{dist,generated}'] } },
  clearScreen: false,
  test: {
    projects: [
      quickProject('unit', [ALL_TESTS], slow),
      quickProject('slow', slow),
      project('release-files', [RELEASE_TESTS]),
      project('release-cases', mixedTests(), { tagsFilter: ['release'] }),
    ],
    maxWorkers: 2,
    reporters: ['default', new SkippedReporter()],
    globalSetup: 'test/support/rebuild-on-watch.js',
    forceRerunTriggers: [
      `${packages}/*/{src,assembly,scripts}/**`,
      `${packages}/*/{package,tsconfig}.json`,
    ],
  },
});
