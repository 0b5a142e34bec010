// No file may hang a build, whatever it makes a decoder do.
import { runInNewContext } from 'node:vm';
import { MipmapError } from '@mipwright/core';

const LEAST_SECONDS = 120;
const SECONDS_PER_MB = 10;
/** Timers hold no more than 2^31 milliseconds. */
const MOST_SECONDS = 2e6;

export function secondsToDecode(file: Uint8Array): number {
  const given = process.env.MIPWRIGHT_DECODE_SECONDS;
  if (!given) return Math.round(LEAST_SECONDS + (SECONDS_PER_MB * file.length) / 1e6);
  if (Number(given) > 0) return Math.min(Number(given), MOST_SECONDS);
  throw new MipmapError(
    'invalid-option',
    `MIPWRIGHT_DECODE_SECONDS must be a number above 0, not "${given}".`,
  );
}

export function tookTooLong(seconds: number): MipmapError {
  return new MipmapError(
    'too-large',
    `Decoding the image was stopped after ${seconds} s. Export it as PNG, or allow it longer ` +
      'with the environment variable MIPWRIGHT_DECODE_SECONDS.',
  );
}

/** Stops even a loop that never yields. Asynchronous work is not covered. */
export function withinSeconds<Result>(seconds: number, work: () => Result): Result {
  try {
    return runInNewContext('work()', { work }, { timeout: Math.ceil(seconds * 1000) });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? tookTooLong(seconds) : error;
  }
}
