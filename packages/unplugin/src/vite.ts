import type { Plugin } from 'vite';
import { unplugin } from './plugin/index.js';
import type { PluginOptions } from './plugin/settings.js';

export type { PluginOptions };

/**
 * Bakes `?mipmaps` imports in Vite.
 *
 * - An SSR build writes no file, so the client build must import it too.
 * - A library gets a file addressed from its chunk, unless `assetsInlineLimit` is set above 0.
 *   `inline=false` keeps a file. Under Vitest the URL is a `data:` URL.
 * - The dev server follows `server.origin` and `server.headers`. It serves only what was baked for
 *   an import, and only if `server.fs` allows every file that the bake read. That of Vite 4 and 5
 *   cannot serve these imports, though they build.
 * - If a package imports a TGA, HDR or EXR file, list it in `optimizeDeps.exclude`.
 * - `/wall.png?mipmaps` bakes `public/wall.png`, whose original Vite still copies into the build.
 * - The query in a style sheet that only `@import` reaches gets no warning.
 */
export default function mipwright(options?: PluginOptions): Plugin {
  return unplugin.vite(options);
}

// So that a CommonJS config's require() gives the function itself.
export { mipwright as 'module.exports' };
