import { createUnplugin, type UnpluginOptions } from 'unplugin';
import { setUpEsbuild } from './esbuild.js';
import { rollupHooks } from './rollup.js';
import { type PluginOptions, parsePluginOptions } from './settings.js';
import { viteHooks } from './vite.js';
import { addLoaderRule } from './webpack.js';

// Each bundler emits an asset and learns its URL in its own way, so no generic hook serves.
export const unplugin = createUnplugin<PluginOptions | undefined, false>((given, { framework }) => {
  const options = parsePluginOptions(given);
  const rollup =
    framework === 'rollup' || framework === 'rolldown' ? rollupHooks(options) : undefined;
  return {
    name: 'mipwright',
    vite: viteHooks(options),
    rollup,
    rolldown: rollup as UnpluginOptions['rolldown'],
    webpack: (compiler) => addLoaderRule(compiler, options),
    rspack: (compiler) => addLoaderRule(compiler, options),
    esbuild: { setup: (build) => setUpEsbuild(build, options) },
  };
});
