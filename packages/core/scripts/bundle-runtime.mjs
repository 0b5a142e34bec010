// Bundles the runtime as one function, and the worker as a file for pages whose CSP forbids blobs.
import { mkdirSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const errorFromPackage = {
  name: 'error-from-package',
  setup(bundler) {
    const contents = 'export const MipmapError = mipwrightImports.MipmapError;';
    bundler.onLoad({ filter: /mipmap-error\.ts$/ }, () => ({ contents }));
  },
};

const { outputFiles } = await build({
  entryPoints: ['src/runtime/self-contained.ts'],
  bundle: true,
  format: 'esm',
  // An app's own tools then find nothing to lower, which would call helpers outside the function.
  target: 'es2015',
  // These need no helper, and webpack's minifier makes a syntax error of a lowered `??=`.
  supported: { 'logical-assignment': true, 'nullish-coalescing': true, 'optional-chain': true },
  plugins: [errorFromPackage],
  write: false,
});
const [body, ...exports] = outputFiles[0].text.split(/^export \{\s*RUNTIME\s*\};$/m);
if (exports.length !== 1) throw new Error('self-contained.ts must export RUNTIME alone.');

mkdirSync('src/generated', { recursive: true });
writeFileSync(
  'src/generated/runtime.ts',
  `// @ts-nocheck
import type { RuntimeImports } from '../runtime/runtime-imports.js';
import type * as bundled from '../runtime/self-contained.js';

export function createRuntime(mipwrightImports: RuntimeImports): typeof bundled.RUNTIME {
${body}
return RUNTIME;
}
`,
);

await build({
  entryPoints: ['src/runtime/workers/worker-main.ts'],
  outfile: 'dist/worker.js',
  bundle: true,
  minify: true,
  format: 'iife',
  target: 'es2022',
});
writeFileSync('dist/worker.d.ts', 'export {};\n');
