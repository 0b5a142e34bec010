import type { Plugin } from 'vite';
import { unplugin } from './plugin/index.js';
import type { PluginOptions } from './plugin/settings.js';

export type { PluginOptions };

/** Bakes `?mipmaps` imports in Vite. */
export default function mipwright(options?: PluginOptions): Plugin {
  return unplugin.vite(options);
}

// So that a CommonJS config's require() gives the function itself.
export { mipwright as 'module.exports' };
