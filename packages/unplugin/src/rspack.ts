import type { RspackPluginInstance } from '@rspack/core';
import { unplugin } from './plugin/index.js';
import type { PluginOptions } from './plugin/settings.js';

export type { PluginOptions };

/** Bakes `?mipmaps` imports in Rspack. */
export default function mipwright(options?: PluginOptions): RspackPluginInstance {
  return unplugin.rspack(options);
}

// So that a CommonJS config's require() gives the function itself.
export { mipwright as 'module.exports' };
