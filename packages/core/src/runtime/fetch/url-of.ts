import { MipmapError, show } from '../../errors.js';
import type { BakedMipmaps } from '../../types.js';

export const PLUGIN_IS_MISSING =
  "mipwright's plugin is not set up in the bundler, so nothing was baked. Add it from @mipwright/unplugin.";

/** Without our plugin, bundlers give the image's own URL, with the query still on it. */
export function isUnhandledImport(url: string): boolean {
  return /^(?!data:)[^?#]*\?([^#]*&)?mipmaps([&=#]|$)/i.test(url);
}

/** The URL of a baked import, a string or a URL object. */
export function urlOf(source: BakedMipmaps | string | URL): string {
  const url =
    typeof source === 'string' ? source : source instanceof URL ? source.href : source?.url;
  if (typeof url === 'string' && url !== '') return url;
  let fix = `Pass a URL or a ?mipmaps import. If it is such an import, ${PLUGIN_IS_MISSING}`;
  if ('default' in Object(source)) fix = 'It is a whole module: pass its default export.';
  throw new MipmapError('invalid-option', `Cannot load ${show(source)}. ${fix}`);
}
