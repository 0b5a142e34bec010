import path from 'node:path';
import { defineConfig } from 'vitest/config';
import { listTests } from './scripts/list-tests.mjs';
import { SkippedReporter } from './test/support/skipped-reporter.js';

const packages = path.join(import.meta.dirname, 'packages').replaceAll(path.sep, '/');

const shared = {
  // Tests load the built packages with Node itself, as users do.
  server: { deps: { external: [/\/packages\/[^/]+\/dist\//] } },
  // Real bundlers and a software GPU are slow on a small machine.
  testTimeout: 180_000,
  hookTimeout: 300_000,
  tags: [{ name: 'release', description: 'Run by `npm run test:release`, not by `npm test`.' }],
};

// Loading sharp, the encoders, the bundlers and a browser takes longer than most files' tests.
const SHARED_WORKER = {
  isolate: false,
  setupFiles: path.join(import.meta.dirname, 'test/support/next-file.js'),
};

/** Each case is in one project. `npm run test:release` runs those named so, `npm test` the rest. */
export function projectsIn(root) {
  const { unit, slow, mixed, release, lone } = listTests(root);
  const project = (name, include, options) => ({ test: { ...shared, name, include, ...options } });
  const sharedAndLone = (name, files, tagsFilter) => [
    project(
      name,
      files.filter((file) => !lone.includes(file)),
      { tagsFilter, ...SHARED_WORKER },
    ),
    project(
      `${name}-alone`,
      files.filter((file) => lone.includes(file)),
      { tagsFilter },
    ),
  ];
  return [
    ...sharedAndLone('unit', unit, ['!release']),
    ...sharedAndLone('slow', slow, ['!release']),
    ...sharedAndLone('release-cases', mixed, ['release']),
    project('release-files', release),
  ];
}

export default defineConfig({
  // What a build writes must not start another run. Nor may a run wipe a build's errors.
  server: { watch: { ignored: ['**/{dist,generated,.turbo}/**', '**/{dist,generated}'] } },
  clearScreen: false,
  test: {
    projects: projectsIn(import.meta.dirname),
    maxWorkers: 2,
    reporters: ['default', new SkippedReporter()],
    globalSetup: ['test/support/rebuild-on-watch.js', 'test/support/run-folder.js'],
    forceRerunTriggers: [
      `${packages}/*/{src,assembly,scripts}/**`,
      `${packages}/*/{package,tsconfig}.json`,
    ],
  },
});
