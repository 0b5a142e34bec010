import { fold } from './spelling.js';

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

export function aFunction<T>(expected = 'a function'): OptionType<T> {
  return valueWhere((value) => typeof value === 'function', expected);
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
