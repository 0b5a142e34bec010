import type { Plugin } from 'rolldown';
import { unplugin } from './plugin/index.js';
import type { PluginOptions } from './plugin/settings.js';

export type { PluginOptions };

/** Bakes `?mipmaps` imports in Rolldown. */
export default function mipwright(options?: PluginOptions): Plugin {
  return unplugin.rolldown(options);
}

// So that a CommonJS config's require() gives the function itself.
export { mipwright as 'module.exports' };
