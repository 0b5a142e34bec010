import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { format } from 'node:util';
import { vi } from 'vitest';
import { folderWith, noise, png } from '../../../../test/support/images.js';
import { runCommand } from '../../dist/cli/main.js';

export const BIN = path.resolve(import.meta.dirname, '../../bin/mipwright.js');

/** Runs the command as a shell does. */
export function runAsProcess(cwd, line, nodeFlags = []) {
  return new Promise((resolve) => {
    execFile(
      process.execPath,
      [...nodeFlags, BIN, ...line.split(' ')],
      { cwd },
      (error, stdout, stderr) =>
        resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

let isRunning = false;

async function runInProcess(cwd, line) {
  const output = { stdout: '', stderr: '' };
  const writeTo = (stream) => (text) => {
    output[stream] += text;
    return true;
  };
  const logTo =
    (stream) =>
    (...parts) =>
      writeTo(stream)(`${format(...parts)}\n`);
  const before = process.cwd();
  process.chdir(cwd);
  const spies = [
    vi.spyOn(process.stdout, 'write').mockImplementation(writeTo('stdout')),
    vi.spyOn(process.stderr, 'write').mockImplementation(writeTo('stderr')),
    vi.spyOn(console, 'log').mockImplementation(logTo('stdout')),
    vi.spyOn(console, 'warn').mockImplementation(logTo('stderr')),
    vi.spyOn(console, 'error').mockImplementation(logTo('stderr')),
  ];
  isRunning = true;
  try {
    const code = await runCommand(line.split(' '));
    return { code, ...output };
  } finally {
    isRunning = false;
    for (const spy of spies) spy.mockRestore();
    process.chdir(before);
  }
}

/**
 * Runs the command in this process, whose baking threads are warm but keep the environment that
 * they started with. Node's flags, or a second command at once, need a process of their own.
 */
export const run = (cwd, line, nodeFlags) =>
  nodeFlags || isRunning ? runAsProcess(cwd, line, nodeFlags) : runInProcess(cwd, line);

/** A folder with a different image under each name, and `others` as they are. */
export async function project(names, others = {}, side = 8) {
  const images = names.map(async (name, i) => [name, await png(noise(side, side, i + 1))]);
  return folderWith({ ...Object.fromEntries(await Promise.all(images)), ...others });
}

export const manifestIn = (root, out = 'out') =>
  JSON.parse(readFileSync(path.join(root, out, 'manifest.json'), 'utf8'));

export const namesIn = (root, out) => Object.keys(manifestIn(root, out).textures);

export const outputsIn = (root) =>
  readdirSync(path.join(root, 'out'))
    .filter((name) => name !== 'manifest.json')
    .sort();

export function editManifest(root, edit) {
  const manifest = manifestIn(root);
  edit(manifest.textures);
  writeFileSync(path.join(root, 'out/manifest.json'), JSON.stringify(manifest));
}
