import type { Plugin } from 'rollup';
import { unplugin } from './plugin/index.js';
import type { PluginOptions } from './plugin/settings.js';

export type { PluginOptions };

/** Bakes `?mipmaps` imports in Rollup. */
export default function mipwright(options?: PluginOptions): Plugin {
  return unplugin.rollup(options);
}

// So that a CommonJS config's require() gives the function itself.
export { mipwright as 'module.exports' };
