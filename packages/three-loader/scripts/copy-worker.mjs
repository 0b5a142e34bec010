// The worker must be one self-contained file, so this package's released entry is a copy of core's.
import { copyFileSync, mkdirSync } from 'node:fs';

const worker = import.meta.resolve('@mipwright/core/worker');
mkdirSync('dist', { recursive: true });
for (const name of ['worker.js', 'worker.d.ts'])
  copyFileSync(new URL(name, worker), `dist/${name}`);
