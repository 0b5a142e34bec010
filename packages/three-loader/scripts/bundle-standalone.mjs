// One ES module for pages without a bundler. It imports only `three`.
import { writeFileSync } from 'node:fs';
import { build } from 'esbuild';

await build({
  entryPoints: ['dist/index.js'],
  outfile: 'dist/standalone.js',
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  external: ['three'],
  banner: {
    js: '/*! mipwright, with fzstd (c) Arjun Barrett and ktx-parse (c) Don McCurdy. All MIT licensed. */',
  },
});
writeFileSync('dist/standalone.d.ts', "export * from './index.js';\n");
