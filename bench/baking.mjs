// A project's worth of textures through the CLI and through Vite, cold and then warm.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { bake } from '@mipwright/unplugin/bake';
import { PEAK_BYTES, printTable } from './measure.mjs';
import { photo, surfaceMap } from './photos.mjs';

const COUNT = 100;
const resolve = (name) => JSON.stringify(import.meta.resolve(name));

const RUNS = {
  CLI: `process.argv.splice(1, 9, '', 'bake', 'art', '--out', 'out'); await import(${resolve('../packages/unplugin/bin/mipwright.js')});`,
  Vite: `const { build } = await import(${resolve('vite')}), { default: mipwright } = await import(${resolve('@mipwright/unplugin/vite')});
    await build({ configFile: false, logLevel: 'silent', plugins: [mipwright()], build: { reportCompressedSize: false, rollupOptions: { input: 'main.js' } } });`,
};

function measure(root, code) {
  const report = `console.log(JSON.stringify({ ...process.resourceUsage(), peak: ${PEAK_BYTES} }));`;
  const start = performance.now();
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', code + report], {
    cwd: root,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const seconds = (performance.now() - start) / 1000;
  const { peak, userCPUTime, systemCPUTime } = JSON.parse(String(output).trim().split('\n').at(-1));
  return { seconds, cores: (userCPUTime + systemCPUTime) / 1e6 / seconds, megabytes: peak / 1e6 };
}

export async function baking() {
  const root = mkdtempSync(path.join(tmpdir(), 'mipwright-bench-'));
  try {
    mkdirSync(path.join(root, 'art'));
    for (let i = 0; i < COUNT; i++)
      writeFileSync(path.join(root, `art/${i}.jpg`), await photo(1024, i));
    writeFileSync(
      path.join(root, 'main.js'),
      "console.log(import.meta.glob('./art/*.jpg', { query: '?mipmaps', eager: true }));",
    );
    const rows = Object.entries(RUNS).map(([through, code]) => {
      rmSync(path.join(root, 'node_modules'), { recursive: true, force: true });
      const [cold, warm] = [measure(root, code), measure(root, code)];
      return {
        through,
        'cold, s': cold.seconds,
        'cores busy': cold.cores,
        'peak MB': Math.max(cold.megabytes, warm.megabytes),
        'warm, s': warm.seconds,
        'warm, % of cold': (100 * warm.seconds) / cold.seconds,
      };
    });
    printTable(`Baking ${COUNT} JPEGs of 1024x1024 to ktx2`, rows);
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}

/** One image through `bake`, after another has warmed the codecs up. */
export async function encoding() {
  const root = mkdtempSync(path.join(tmpdir(), 'mipwright-bench-'));
  const rows = [];
  for (const [side, encode] of [
    [1024, 'ktx2'],
    [1024, 'auto'],
    [1024, 'etc1s'],
    [2048, 'uastc'],
  ]) {
    const [warmUp, file] = ['a.jpg', 'b.jpg'].map((name) => path.join(root, name));
    writeFileSync(warmUp, await surfaceMap(512, 1));
    writeFileSync(file, await surfaceMap(side, 2));
    await bake(warmUp, { encode });
    const [start, cpuBefore] = [performance.now(), process.cpuUsage()];
    const { bytes } = await bake(file, { encode });
    const seconds = (performance.now() - start) / 1000;
    const { user, system } = process.cpuUsage(cpuBefore);
    const cpu = (user + system) / 1e6;
    rows.push({
      work: `${side}x${side} JPEG to ${encode}`,
      seconds,
      'CPU seconds': cpu,
      'cores busy': cpu / seconds,
      KB: bytes.length / 1000,
    });
  }
  rmSync(root, { recursive: true });
  printTable('Baking one image', rows);
}
