import type { Plugin } from 'esbuild';
import { unplugin } from './plugin/index.js';
import type { PluginOptions } from './plugin/settings.js';

export type { PluginOptions };

/** Bakes `?mipmaps` imports in esbuild. */
export default function mipwright(options?: PluginOptions): Plugin {
  return unplugin.esbuild(options);
}

// So that a CommonJS config's require() gives the function itself.
export { mipwright as 'module.exports' };
