// Bundles the worker: as a string for blob workers, and as a file for pages whose CSP forbids
// those.
import { mkdirSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';

const [{ text }] = buildSync({
  entryPoints: ['src/runtime/worker-main.ts'],
  bundle: true,
  minify: true,
  format: 'iife',
  target: 'es2022',
  write: false,
}).outputFiles;

mkdirSync('src/generated', { recursive: true });
writeFileSync(
  'src/generated/worker-source.ts',
  `export const WORKER_SOURCE: string = ${JSON.stringify(text)};\n`,
);
mkdirSync('dist', { recursive: true });
writeFileSync('dist/worker.js', text);
writeFileSync('dist/worker.d.ts', 'export {};\n');
