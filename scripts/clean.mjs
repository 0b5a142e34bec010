// Removes what a build wrote in each package folder given, or in the current one.
import { rmSync } from 'node:fs';
import path from 'node:path';

const folders = process.argv.length > 2 ? process.argv.slice(2) : ['.'];
for (const folder of folders)
  for (const output of ['dist', 'src/generated'])
    rmSync(path.join(folder, output), { recursive: true, force: true });
