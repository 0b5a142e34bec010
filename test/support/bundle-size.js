import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

/** The gzipped bytes that an app ships for these imports, Three.js aside. */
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
    write: false,
  });
  return gzipSync(outputFiles[0].contents).length;
}
