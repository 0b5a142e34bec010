// Next.js in a folder of its own, since the workspace must install without it.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { expect, onTestFinished } from 'vitest';
import { plainEnv } from '../../../test/support/checkout.js';
import { tarballs } from '../../../test/support/tarballs.js';

const NEXT = 'node_modules/next/dist/bin/next';
const env = { ...plainEnv, NEXT_TELEMETRY_DISABLED: '1', NO_COLOR: '1' };

async function run(cwd, command, ...args) {
  const { stdout, stderr } = await promisify(execFile)(command, args, {
    cwd,
    env,
    timeout: 480_000,
  });
  return stdout + stderr;
}

export async function install(root) {
  await run(root, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...tarballs());
}

/** Runs a command to its end, and gives what it printed. */
export const next = (root, ...args) => run(root, process.execPath, NEXT, ...args);

/** Serves on a free loopback port until the test ends, and gives the origin. */
export async function startNext(root, ...args) {
  const address = ['--hostname', '127.0.0.1', '--port', '0'];
  // In a group of its own, so that its workers end with it.
  const server = spawn(process.execPath, [NEXT, ...args, ...address], {
    cwd: root,
    env,
    detached: true,
  });
  onTestFinished(async () => {
    if (server.exitCode !== null || server.signalCode !== null) return;
    process.kill(-server.pid, 'SIGKILL');
    await once(server, 'exit');
  });
  let output = '';
  for (const stream of [server.stdout, server.stderr]) {
    stream.on('data', (text) => {
      output += text;
    });
  }
  await expect.poll(() => output, { timeout: 90_000 }).toContain('Ready in');
  return output.match(/http:\/\/127\.0\.0\.1:\d+/)[0];
}
