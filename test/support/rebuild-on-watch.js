import { spawnSync } from 'node:child_process';
import path from 'node:path';

const BUILD = path.resolve(import.meta.dirname, '../../scripts/build.mjs');

function build() {
  const { status } = spawnSync(process.execPath, [BUILD], { stdio: ['ignore', 2, 2] });
  // Throwing would end the watch, and the next edit may mend the build.
  if (status !== 0) console.error('The build failed, so the results below cannot be trusted.');
}

/** Vitest's global set-up. Tests import `dist`, so a watch builds before each run. */
export default function rebuildOnWatch(project) {
  if (!project.vitest.config.watch) return;
  build();
  project.onTestsRerun(build);
}
