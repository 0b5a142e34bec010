import { execFileSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import path from 'node:path';
import { REPO } from './browser.js';
import { folderWith } from './images.js';

/** npm and Vitest pass their own settings down, which a newcomer's shell would not have. */
export const plainEnv = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|config_local_prefix)|VITEST|NODE_ENV)/.test(name),
  ),
);

const git = (cwd, ...args) => execFileSync('git', args, { cwd, encoding: 'utf8', stdio: 'pipe' });

/** A repository of the work tree as it stands, without anything built or installed. */
export function copyCheckout() {
  const folder = folderWith();
  const files = git(REPO, 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of files.split('\0'))
    if (file && existsSync(path.join(REPO, file)))
      cpSync(path.join(REPO, file), path.join(folder, file));
  git(folder, 'init');
  git(folder, 'add', '.');
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
  git(folder, ...author, 'commit', '--quiet', '--no-gpg-sign', '-m', 'Snapshot');
  return folder;
}
