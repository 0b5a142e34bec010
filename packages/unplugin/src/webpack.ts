import type { WebpackPluginInstance } from 'webpack';
import { unplugin } from './plugin/index.js';
import type { PluginOptions } from './plugin/settings.js';

export type { PluginOptions };

/** Bakes `?mipmaps` imports in webpack. */
export default function mipwright(options?: PluginOptions): WebpackPluginInstance {
  return unplugin.webpack(options);
}

// So that a CommonJS config's require() gives the function itself.
export { mipwright as 'module.exports' };
