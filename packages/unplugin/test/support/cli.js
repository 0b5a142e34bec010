import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { folderWith, noise, png } from '../../../../test/support/images.js';

export const BIN = path.resolve(import.meta.dirname, '../../bin/mipwright.js');

export function run(cwd, line, nodeFlags = []) {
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
