// Fixed costs: a tiny chain, the first call, growth with size, working memory and download size.
import { execFileSync } from 'node:child_process';
import { buildMipmaps } from '@mipwright/core';
import { gzippedSize } from '../test/support/bundle-size.js';
import { imageOf, ours } from './chains.mjs';
import { median, PEAK_BYTES, printTable, race, timed } from './measure.mjs';

function inFreshProcess(code) {
  const source = `import { buildMipmaps } from '@mipwright/core'; ${code}`;
  return Number(
    execFileSync(process.execPath, ['--input-type=module', '-e', source], {
      cwd: import.meta.dirname,
    }),
  );
}

/** MB beyond input and output, for an image that is 70% transparent, in patches. */
function cutoutMemory(options) {
  return inFreshProcess(`const data = new Uint8Array(2 ** 26).fill(99);
    for (let i = 3; i < data.length; i += 4)
      data[i] = Math.sin((i % 16384) / 90) * Math.sin(i / 400000) > 0.3 ? 255 : 0;
    const options = ${JSON.stringify({ preset: 'cutout', ...options })};
    const before = process.memoryUsage.rss();
    const { levels } = buildMipmaps({ data, width: 4096, height: 4096 }, options);
    const output = levels.reduce((sum, level) => sum + level.data.byteLength, 0);
    console.log(String((${PEAK_BYTES} - before - output) / 1e6));`);
}

export async function costs() {
  const [tiny, square, huge] = [16, 2048, 8192].map((side) =>
    imageOf({ width: side, height: side }),
  );
  const rows = [];
  for (const preset of ['data', 'color']) {
    const thousandTiny = timed(() => {
      for (let i = 0; i < 1000; i++) buildMipmaps(tiny, { preset });
    });
    const times = await race(
      { thousandTiny, square: ours(square, { preset }), huge: ours(huge, { preset }) },
      9,
    );
    const firstCall = () =>
      inFreshProcess(`const image = { data: new Uint8Array(1024), width: 16, height: 16 }, start = performance.now();
        buildMipmaps(image, { preset: '${preset}' }); console.log(String(performance.now() - start));`);
    const memory =
      inFreshProcess(`const data = new Uint8Array(2 ** 28).fill(99), before = process.memoryUsage.rss();
      const { levels } = buildMipmaps({ data, width: 8192, height: 8192 }, { preset: '${preset}', shareBase: true });
      const output = levels.slice(1).reduce((sum, level) => sum + level.data.length, 0);
      console.log(String((${PEAK_BYTES} - before - output) / 1e6));`);
    rows.push({
      preset,
      '16x16 chain, µs': times.thousandTiny,
      'first call, ms': median(Array.from({ length: 7 }, firstCall)),
      'time per texel, 8192² ÷ 2048²': times.huge / times.square / 16,
      'MB beyond input and output, 8192²': memory,
    });
  }
  printTable('Fixed costs', rows);
  printTable('MB beyond input and output, cutout at 4096²', [
    {
      RGBA8: cutoutMemory({}),
      RGBA4: cutoutMemory({ type: 'unsigned_short_4_4_4_4' }),
      premultiply: cutoutMemory({ premultiply: true }),
    },
  ]);
  printTable('Download, minified and gzipped, without Three.js', [
    { import: 'buildMipmaps', KB: gzippedSize('buildMipmaps', '@mipwright/core') / 1000 },
    { import: 'MipmapLoader', KB: gzippedSize('MipmapLoader', '@mipwright/three-loader') / 1000 },
  ]);
}
