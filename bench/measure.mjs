import { seeded } from '../test/support/random.js';

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
}

/**
 * A contender that is timed from here. One that runs elsewhere returns its own milliseconds
 * instead.
 */
export function timed(work) {
  return async () => {
    const start = performance.now();
    await work();
    return performance.now() - start;
  };
}

/** Each contender's best, median and every time, in ms. They take turns, so that all meet the same machine. */
export async function raceFully(contenders, rounds = 15, warmUps = 3) {
  const entries = Object.entries(contenders).filter(([, run]) => run);
  const times = entries.map(() => []);
  for (let round = -warmUps; round < rounds; round++) {
    for (const [i, [, run]] of entries.entries()) {
      const ms = await run();
      if (round >= 0) times[i].push(ms);
    }
  }
  return Object.fromEntries(
    entries.map(([name], i) => [
      name,
      { best: Math.min(...times[i]), median: median(times[i]), rounds: times[i] },
    ]),
  );
}

/** The median milliseconds of each contender. */
export async function race(...args) {
  const results = Object.entries(await raceFully(...args));
  return Object.fromEntries(results.map(([name, { median }]) => [name, median]));
}

const printedTables = [];

/** The Markdown of the tables that were printed since the last call. */
export const takeTables = () => printedTables.splice(0);

export function printTable(title, rows) {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const cell = (value = '') =>
    typeof value === 'number' ? value.toFixed(value < 10 ? 2 : value < 100 ? 1 : 0) : value;
  const lines = [
    columns,
    columns.map(() => '---'),
    ...rows.map((row) => columns.map((name) => cell(row[name]))),
  ].map((cells) => `| ${cells.join(' | ')} |`);
  const table = `### ${title}\n\n${lines.join('\n')}`;
  printedTables.push(table);
  console.log(`\n${table}`);
}

/** Seeded noise, alpha included. Floats lie within 0..1. */
export function noiseOf(type, bytes) {
  const random = seeded(1);
  const words = new Uint32Array(Math.ceil(bytes / 4));
  for (let i = 0; i < words.length; i++) words[i] = random() * 2 ** 32;
  if (type === 'float') return Float32Array.from(words, (word) => word / 2 ** 32);
  if (type === 'half_float')
    return new Uint16Array(words.buffer).map((bits) => 0x2000 + (bits % 0x1c00));
  return new Uint8Array(words.buffer, 0, bytes);
}

/** An expression for a process's peak bytes. On Linux, maxRSS would include its parent's peak. */
export const PEAK_BYTES = `1024 * (process.platform === 'linux'
  ? process.getBuiltinModule('fs').readFileSync('/proc/self/status', 'utf8').match(/VmHWM:\\s*(\\d+)/)[1]
  : process.resourceUsage().maxRSS)`;
