import { MipmapError, show } from '../errors.js';
import type { OptionType } from './option-types.js';
import { didYouMean, fold } from './spelling.js';

export type Schema = Record<string, OptionType<unknown>>;
export type Parsed<S extends Schema> = {
  [K in keyof S]?: S[K] extends OptionType<infer T> ? T : never;
};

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
