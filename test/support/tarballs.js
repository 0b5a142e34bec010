import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { REPO } from './browser.js';
import { plainEnv } from './checkout.js';
import { folderWith } from './images.js';

/** Packs every package in one go. Gives each one's `name`, `tarball` and the `files` in it. */
export function packPackages() {
  const folder = folderWith();
  // After an edit, prepack would rebuild the dist that other tests are reading.
  const pack = ['pack', '--json', '--ignore-scripts', '--workspace', 'packages'];
  const options = { cwd: REPO, env: plainEnv, encoding: 'utf8' };
  const packed = JSON.parse(execFileSync('npm', [...pack, '--pack-destination', folder], options));
  return Object.values(packed).map(({ name, filename, files }) => ({
    name,
    tarball: path.join(folder, filename),
    files: files.map((file) => file.path),
  }));
}

export const tarballs = () => packPackages().map(({ tarball }) => tarball);
