import { errorAbout, optionTypes, parseOptions } from '@mipwright/core/internal';
import { type BakeOptions, parseBakeOptions } from '../options.js';

export type Pattern = string | RegExp;

/** Options for the files that match. */
export interface PluginRule {
  /**
   * Globs or expressions, tried on the path from the project root and on the absolute path. A glob
   * that starts with `!` leaves files out. Default, beside `exclude`: every file.
   */
  include?: Pattern | Pattern[];
  /** The files to leave out, written as `include` is. */
  exclude?: Pattern | Pattern[];
  options: BakeOptions;
}

/**
 * Options merge key by key: `defaults`, then each matching rule in order, then the import's query.
 */
export interface PluginOptions {
  /** For every import. */
  defaults?: BakeOptions;
  /** For the imports whose file matches. */
  rules?: PluginRule[];
  /**
   * Where baked files are kept between builds; `false` keeps none. Default:
   * `node_modules/.cache/mipwright`.
   */
  cacheDir?: string | false;
}

const isPattern = (value: unknown) =>
  (typeof value === 'string' && value !== '' && value !== '!') || value instanceof RegExp;
const bakeOptions: optionTypes.OptionType<BakeOptions> = {
  expected: 'an object',
  read: parseBakeOptions,
};
const patterns = optionTypes.valueWhere<Pattern | Pattern[]>(
  (value) => [value].flat().every(isPattern),
  "a glob such as '**/*_normal.*', a RegExp, or a list of them",
);

const rules: optionTypes.OptionType<PluginRule[]> = {
  expected: 'a list of { include, options }, each with an optional exclude',
  read(value) {
    if (!Array.isArray(value)) return undefined;
    const parsed = value.map((rule) =>
      parseOptions({ include: patterns, exclude: patterns, options: bakeOptions }, rule),
    );
    return parsed.every((rule): rule is PluginRule =>
      Boolean((rule.include || rule.exclude) && rule.options),
    )
      ? parsed
      : undefined;
  },
};

export function parsePluginOptions(given: unknown): PluginOptions {
  const cacheDir = optionTypes.valueWhere<string | false>(
    (value) => value === false || (typeof value === 'string' && value !== ''),
    "a folder's path, or false",
  );
  try {
    return parseOptions({ defaults: bakeOptions, rules, cacheDir }, given);
  } catch (error) {
    throw errorAbout("mipwright's plugin options", error);
  }
}
