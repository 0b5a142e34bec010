import { MipmapError } from '@mipwright/core';
import { optionTypes } from '@mipwright/core/internal';
import { parseSharedOptions, type SharedOptions } from '../models/options.js';

/** Matches an import, or a query alone, that has `mipmaps` among its keys. */
export const MIPMAPS_QUERY = /\?(?:[^?]*&)?mipmaps(?:[&=][^?]*)?$/i;

/** What bundlers add to a query themselves. */
const BUNDLER_KEY = /^(t|v|import|used|direct|worker_file|lang\..*)$/;

export function splitImport(id: string): { file: string; query: string } {
  const at = id.lastIndexOf('?');
  return { file: id.slice(0, at), query: id.slice(at) };
}

/** The options in a query such as `?mipmaps&type=half&bleed`. Of repeated keys the last wins. */
export function parseQuery(query: string): SharedOptions {
  const options: SharedOptions = {};
  for (const [key, text] of new URLSearchParams(query)) {
    const value = text === '' ? true : text;
    if (BUNDLER_KEY.test(key)) continue;
    if (key.toLowerCase() !== 'mipmaps')
      Object.assign(options, parseSharedOptions({ [key]: value }));
    else if (optionTypes.onOrOff.read(value) !== true) {
      throw new MipmapError(
        'invalid-option',
        'The mipmaps key takes no value. Write ?mipmaps&type=half, ' +
          'or leave it out for a plain import.',
      );
    }
  }
  return options;
}
