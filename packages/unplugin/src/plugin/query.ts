import { MipmapError } from '@mipwright/core';
import { fold, optionTypes } from '@mipwright/core/internal';
import {
  IMAGE_OR_MODEL_OPTIONS,
  parseSharedOptions,
  type SharedOptions,
} from '../models/options.js';

/** Matches an import, or a query alone, that has `mipmaps` among its keys. */
export const MIPMAPS_QUERY = /\?(?:[^?]*&)?mipmaps(?:[&=][^?]*)?$/i;

/** What bundlers add to a query themselves. */
const BUNDLER_KEY = /^(t|v|import|used|direct|worker_file|lang\..*)$/;

export function splitImport(id: string): { file: string; query: string } {
  const at = id.lastIndexOf('?');
  return { file: id.slice(0, at), query: id.slice(at) };
}

/** A key with no value turns on a switch. Any other option needs one. */
function refuseBareKey(key: string): void {
  const options = Object.entries<optionTypes.OptionType<unknown>>(IMAGE_OR_MODEL_OPTIONS);
  const [, type] = options.find(([name]) => fold(name) === fold(key)) ?? [];
  if (type && !type.isSwitch)
    throw new MipmapError('invalid-option', `${key} needs a value. Use ${type.expected}.`);
}

/** The options in a query such as `?mipmaps&type=half&bleed`. Of repeated keys the last wins. */
export function parseQuery(query: string): SharedOptions {
  const options: SharedOptions = {};
  for (const [key, text] of new URLSearchParams(query)) {
    const value = text === '' ? true : text;
    if (BUNDLER_KEY.test(key)) continue;
    if (value === true) refuseBareKey(key);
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
