import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

/** The gzipped bytes that a page downloads for these imports, but for Three.js and the encoders. */
export function gzippedSize(names, from) {
  const stdin = {
    contents: `export { ${names} } from '${from}';`,
    resolveDir: import.meta.dirname,
  };
  const { outputFiles } = buildSync({
    stdin,
    bundle: true,
    minify: true,
    format: 'esm',
    external: ['three'],
    splitting: true,
    outdir: 'out',
    write: false,
  });
  const eager = outputFiles.filter(({ path }) => !path.includes('encoders-binary'));
  return eager.reduce((sum, { contents }) => sum + gzipSync(contents).length, 0);
}
