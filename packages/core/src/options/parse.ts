import { MipmapError, show } from '../errors.js';

/**
 * How one option's value is read. Text is accepted for every kind, since queries and flags have
 * only text.
 */
export interface OptionType<T> {
  /** `undefined` refuses the value. */
  read(value: unknown): T | undefined;
  /** Completes "Use ...". */
  expected: string;
  /** Every spelling of a closed set of values. */
  words?: readonly string[];
  /** A bare key, without a value, means true. */
  isSwitch?: boolean;
}

export type Schema = Record<string, OptionType<unknown>>;
export type Parsed<S extends Schema> = {
  [K in keyof S]?: S[K] extends OptionType<infer T> ? T : never;
};

/** Letter case, a GL_ prefix and word separators do not matter. */
function fold(word: string): string {
  return word
    .trim()
    .toLowerCase()
    .replace(/^gl[_-]/, '')
    .replace(/[_-]/g, '');
}

function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++)
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + (a[i] === b[j] ? 0 : 1)));
    above = row;
  }
  return above[b.length];
}

function didYouMean(given: string, words: readonly string[]): string {
  const distances = words.map((word) => editDistance(fold(given.slice(0, 64)), fold(word)));
  return ` Did you mean "${words[distances.indexOf(Math.min(...distances))]}"?`;
}

export function choice<T extends string>(
  values: readonly T[],
  aliases: Record<string, NoInfer<T>> = {},
): OptionType<T> {
  const words = [...values, ...Object.keys(aliases)];
  return {
    words,
    expected: `one of ${values.join(', ')}`,
    read(value) {
      if (typeof value !== 'string') return undefined;
      if (values.includes(value as T)) return value as T;
      const word = words.find((candidate) => fold(candidate) === fold(value));
      return word === undefined ? undefined : (aliases[word] ?? (word as T));
    },
  };
}

const switchWord = choice(['true', 'false'], {
  1: 'true',
  yes: 'true',
  on: 'true',
  0: 'false',
  no: 'false',
  off: 'false',
});

export const onOrOff: OptionType<boolean> = {
  words: ['true', 'false'],
  isSwitch: true,
  expected: 'true or false',
  read(value) {
    if (typeof value === 'boolean') return value;
    const word = switchWord.read(value);
    return word && word === 'true';
  },
};

/** Takes a value as it is, if it passes a test. */
export function valueWhere<T>(
  accepts: (value: unknown) => boolean,
  expected: string,
): OptionType<T> {
  return { expected, read: (value) => (accepts(value) ? (value as T) : undefined) };
}

export function numberWhere(
  accepts: (value: number) => boolean,
  expected: string,
): OptionType<number> {
  return {
    expected,
    read(value) {
      const number = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
      return typeof number === 'number' && accepts(number) ? number : undefined;
    },
  };
}

export function readValue<T>(
  name: string,
  optionType: OptionType<T>,
  value: unknown,
  code = 'invalid-option',
): T {
  const read = optionType.read(value);
  if (read !== undefined) return read;
  const hint =
    optionType.words && typeof value === 'string' ? didYouMean(value, optionType.words) : '';
  throw new MipmapError(
    code,
    `Invalid ${name}: ${show(value)}.${hint} Use ${optionType.expected}.`,
  );
}

/** Checks options against a schema and gives them their proper names and values. */
export function parseOptions<S extends Schema>(schema: S, given: unknown = {}): Parsed<S> {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    throw new MipmapError(
      'invalid-option',
      `Options must be an object, such as { preset: 'color' }; got ${show(given)}.`,
    );
  }
  const parsed: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(given)) {
    if (value === undefined) continue;
    const name = Object.hasOwn(schema, key)
      ? key
      : Object.keys(schema).find((known) => fold(known) === fold(key));
    if (name === undefined) {
      const names = Object.keys(schema);
      throw new MipmapError(
        'invalid-option',
        `Unknown option ${show(key)}.${didYouMean(key, names)} The options are ${names.join(', ')}.`,
      );
    }
    parsed[name] = readValue(name, schema[name], value);
  }
  return parsed as Parsed<S>;
}
