import { MipmapError, show } from '../errors.js';
import type { BakedMipmaps } from '../types.js';

/** The URL of a baked import, a string or a URL object. */
export function urlOf(source: BakedMipmaps | string | URL): string {
  const url =
    typeof source === 'string' ? source : source instanceof URL ? source.href : source?.url;
  if (typeof url === 'string' && url !== '') return url;
  throw new MipmapError(
    'invalid-option',
    `Cannot load ${show(source)}. Pass a URL, or the default export of a ?mipmaps import.`,
  );
}
