import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { planMipmaps } from '@mipwright/core';
import { GL } from '@mipwright/core/glu';
import createPica from 'pica';
import sharp from 'sharp';
import { timed } from './measure.mjs';

sharp.concurrency(1);
sharp.cache(false);

/** A full chain from a resizer of RGBA8, each level made from the one before. */
function chainWith(image, options, resize) {
  const sizes = planMipmaps(image, options).filter(
    ({ width, height }) => width !== image.width || height !== image.height,
  );
  return timed(async () => {
    let level = image;
    for (const size of sizes) level = { ...size, data: await resize(level, size) };
  });
}

/** sharp has no box filter and does not filter in linear light, so it does less than we do. */
export function sharpChain(image, options) {
  const kernel = options.filter === 'mitchell' ? 'mitchell' : 'linear';
  return chainWith(image, options, ({ data, width, height }, to) =>
    sharp(data, { raw: { width, height, channels: 4 } })
      .resize(to.width, to.height, { kernel, fit: 'fill' })
      .raw()
      .toBuffer(),
  );
}

const pica = createPica({ features: ['js', 'wasm'] });

export function picaChain(image, options) {
  const filter = options.filter === 'mitchell' ? 'lanczos2' : 'box';
  return chainWith(image, options, ({ data, width, height }, to) =>
    pica.resizeBuffer({ src: data, width, height, toWidth: to.width, toHeight: to.height, filter }),
  );
}

/**
 * Starts the libGLU timer. Without a compiler or the library it says so, and `chain` gives no
 * contender.
 */
export function startLibGlu() {
  const program = path.join(import.meta.dirname, '../node_modules/.cache/libglu-timer');
  mkdirSync(path.dirname(program), { recursive: true });
  if (
    spawnSync('cc', [
      '-O2',
      '-rdynamic',
      path.join(import.meta.dirname, 'libglu-timer.c'),
      '-o',
      program,
      '-lGLU',
    ]).status !== 0
  ) {
    console.warn('libGLU is left out: it needs a C compiler and, on Debian, libglu1-mesa-dev.');
    return { chain() {}, stop() {} };
  }
  const child = spawn(program, { stdio: ['pipe', 'pipe', 'inherit'] });
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    chain:
      ({ width, height = 1, depth = 1, format = 'rgba', type = 'unsigned_byte' }) =>
      async () => {
        child.stdin.write(
          `${width} ${height} ${depth} ${GL[format.toUpperCase()]} ${GL[type.toUpperCase()]}\n`,
        );
        const { value, done } = await answers.next();
        if (done) throw new Error(`libGLU failed on ${format} ${type}`);
        return Number(value);
      },
    stop: () => child.stdin.end(),
  };
}
