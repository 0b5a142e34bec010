import { MipmapError } from '@mipwright/core';
import { optionTypes, parseOptions, spelling } from '@mipwright/core/internal';
import { IMAGE_OR_MODEL_OPTIONS, type SharedOptions } from '../models/options.js';

export interface QueryOptions extends SharedOptions {
  /** Give a `data:` URL, and emit no file. Default: as Vite's `assetsInlineLimit` says, if set. */
  inline?: boolean;
}

const QUERY_OPTIONS = { ...IMAGE_OR_MODEL_OPTIONS, inline: optionTypes.onOrOff };

/** Matches an import, or a query alone, that has `mipmaps` among its keys. */
export const MIPMAPS_QUERY = /\?(?:[^?]*&)?mipmaps(?:[&=][^?]*)?$/i;

/** What bundlers add to a query themselves. */
export const BUNDLER_KEY = /^(t|v|import|used|direct|worker_file|lang\..*)$/;

export function splitImport(id: string): { file: string; query: string } {
  const at = id.lastIndexOf('?');
  return { file: id.slice(0, at), query: id.slice(at) };
}

/** A key with no value turns on a switch. Any other option needs one. */
function refuseBareKey(key: string): void {
  const options = Object.entries<optionTypes.OptionType<unknown>>(QUERY_OPTIONS);
  const [, type] = options.find(([name]) => spelling.fold(name) === spelling.fold(key)) ?? [];
  if (type && !type.isSwitch)
    throw new MipmapError('invalid-option', `${key} needs a value. Use ${type.expected}.`);
}

/** The options in a query such as `?mipmaps&type=half&bleed`. Of repeated keys the last wins. */
export function parseQuery(query: string): QueryOptions {
  const options: QueryOptions = {};
  for (const [key, text] of new URLSearchParams(query)) {
    const value = text === '' ? true : text;
    if (BUNDLER_KEY.test(key)) continue;
    if (value === true) refuseBareKey(key);
    // Vite's own spelling.
    if (key === 'no-inline') options.inline = false;
    else if (key.toLowerCase() !== 'mipmaps')
      Object.assign(options, parseOptions(QUERY_OPTIONS, { [key]: value }));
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
