// Bundles hdrify's OpenEXR block decoders. It is no runtime dependency because it declares Node 26,
// which would stop an install by Yarn, although these modules need nothing of the kind.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const EXPORTS = {
  decompressB44: 'decompressB44',
  decompressDwa: 'decompressDwa',
  decompressRleBlock: 'decompressRle',
  decompressZip: 'decompressZip',
  getHalfToFloatLut: 'halfFloat',
  hufUncompress: 'pizHuffman',
};

/** Node's zlib is faster than fflate, and verifies the checksum. */
const nodeZlib = {
  name: 'node-zlib',
  setup(bundler) {
    bundler.onResolve({ filter: /^fflate$/ }, ({ path }) => ({ path, namespace: 'zlib' }));
    bundler.onLoad({ filter: /./, namespace: 'zlib' }, () => ({
      contents: "export { inflateSync as unzlibSync } from 'node:zlib';",
    }));
  },
};

const contents = Object.entries(EXPORTS)
  .map(([name, file]) => `export { ${name} } from 'hdrify/dist/exr/${file}.js';`)
  .join('\n');
const { outputFiles } = await build({
  stdin: { contents, resolveDir: '.' },
  bundle: true,
  format: 'esm',
  platform: 'node',
  plugins: [nodeZlib],
  write: false,
});
const licence = readFileSync(new URL('../LICENSE', import.meta.resolve('hdrify')), 'utf8');
mkdirSync('src/generated', { recursive: true });
writeFileSync(
  'src/generated/exr-codecs.ts',
  `// @ts-nocheck\n/*! From hdrify.\n\n${licence}*/\n\n${outputFiles[0].text}`,
);
