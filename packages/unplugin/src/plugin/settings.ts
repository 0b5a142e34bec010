import { errorAbout, optionTypes, parseOptions } from '@mipwright/core/internal';
import { parseSharedOptions, type SharedOptions } from '../models/options.js';

export type Pattern = string | RegExp;

/** Options for the files that match. */
export interface PluginRule {
  /**
   * Globs or expressions, tried on the path from the project root and on the absolute path. A glob
   * that starts with `!` leaves files out. Default, beside `exclude`: every file.
   *
   * A glob without a slash matches the file's name. In Rollup and Rolldown the root is the working
   * folder. For a file inside the root, a glob that matches only through the folders above the root
   * includes but never excludes, and gets a warning; expressions are not checked for this.
   */
  include?: Pattern | Pattern[];
  /** The files to leave out, written as `include` is. */
  exclude?: Pattern | Pattern[];
  options: SharedOptions;
}

/**
 * Options merge key by key: `defaults`, then each matching rule in order, then the import's query.
 */
export interface PluginOptions {
  /** For every import. A model takes the options that are for models, and ignores the rest. */
  defaults?: SharedOptions;
  /** For the imports whose file matches. */
  rules?: PluginRule[];
  /**
   * Where baked files are kept between builds; `false` keeps none. Default:
   * `node_modules/.cache/mipwright`.
   *
   * Past 2 GiB, the least recently used entries go once a build has ended. A larger project keeps
   * what fits, and gets a warning. Writes are atomic, and a damaged entry is baked again.
   */
  cacheDir?: string | false;
}

const isPattern = (value: unknown) =>
  (typeof value === 'string' && value !== '' && value !== '!') || value instanceof RegExp;
const bakeOptions: optionTypes.OptionType<SharedOptions> = {
  expected: 'an object',
  read: parseSharedOptions,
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

export const CACHE_DIR = optionTypes.valueWhere<string | false>(
  (value) => value === false || (typeof value === 'string' && value !== ''),
  "a folder's path, or false",
);

export function parsePluginOptions(given: unknown): PluginOptions {
  try {
    return parseOptions({ defaults: bakeOptions, rules, cacheDir: CACHE_DIR }, given);
  } catch (error) {
    throw errorAbout("mipwright's plugin options", error);
  }
}
