import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { REPO } from './browser.js';

/**
 * Runs strict tsc on an app's TypeScript files, with our client types and these others. Gives its
 * complaints.
 */
export function typeErrors(root, types = []) {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'esnext',
    target: 'esnext',
    moduleResolution: 'bundler',
    moduleDetection: 'force',
    jsx: 'react-jsx',
    types: [...types, '@mipwright/unplugin/client'],
  };
  writeFileSync(path.join(root, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  const { status, stdout, stderr } = spawnSync(
    path.join(REPO, 'node_modules/.bin/tsc'),
    ['-p', root],
    {
      encoding: 'utf8',
    },
  );
  return status === 0 ? '' : `tsc exited with ${status}: ${stdout}${stderr}`;
}
