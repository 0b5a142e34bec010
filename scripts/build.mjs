// Builds the packages. Turbo alone restores cached files over whatever is there, which leaves stale
// ones and rewrites files that a running test may be reading. So this empties an outdated package
// first, and touches nothing when all are current.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { globSync } from 'tinyglobby';

const REPO = path.resolve(import.meta.dirname, '..');
const TURBO = createRequire(import.meta.url).resolve('turbo/bin/turbo');
const BUILD = [TURBO, 'run', 'build', '--filter=./packages/*'];
// `npm pack --json` runs this, and its standard output must stay JSON.
const STDERR = 2;

function node(args, output = STDERR) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: REPO,
    stdio: ['ignore', output, output],
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (status === 0) return stdout;
  process.stderr.write(stderr ?? '');
  process.exit(status ?? 1);
}

const stampFile = ({ directory }) => path.join(REPO, directory, '.turbo/built');

/** Turbo's hash of a package's inputs, together with the outputs as they are on disk. */
function stampOf({ directory, hash, outputs }) {
  const cwd = path.join(REPO, directory);
  const stamp = createHash('sha256').update(hash);
  for (const file of globSync(outputs, { cwd, dot: true }).sort())
    stamp.update(file).update(readFileSync(path.join(cwd, file)));
  return stamp.digest('hex');
}

const isCurrent = (task) =>
  existsSync(stampFile(task)) && readFileSync(stampFile(task), 'utf8') === stampOf(task);

const { tasks } = JSON.parse(node([...BUILD, '--dry=json'], 'pipe'));
const outdated = tasks.filter((task) => !isCurrent(task));
if (outdated.length > 0) {
  node(['scripts/clean.mjs', ...outdated.map(({ directory }) => directory)]);
  node([...BUILD, '--output-logs=errors-only']);
  for (const task of outdated) {
    mkdirSync(path.dirname(stampFile(task)), { recursive: true });
    writeFileSync(stampFile(task), stampOf(task));
  }
}
