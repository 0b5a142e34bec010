import { createUnplugin, type UnpluginOptions } from 'unplugin';
import { setUpEsbuild } from './esbuild.js';
import { rolldownHooks, rollupHooks } from './rollup.js';
import { type PluginOptions, parsePluginOptions } from './settings.js';
import { viteHooks } from './vite/hooks.js';
import { addLoaderRule } from './webpack/rule.js';

// Each bundler emits an asset and learns its URL in its own way, so no generic hook serves.
export const unplugin = createUnplugin<PluginOptions | undefined, false>((given, { framework }) => {
  const options = parsePluginOptions(given);
  return {
    name: 'mipwright',
    vite: viteHooks(options),
    rollup: framework === 'rollup' ? rollupHooks(options) : undefined,
    rolldown:
      framework === 'rolldown'
        ? (rolldownHooks(options) as UnpluginOptions['rolldown'])
        : undefined,
    webpack: (compiler) => addLoaderRule(compiler, options),
    rspack: (compiler) => addLoaderRule(compiler, options),
    esbuild: { setup: (build) => setUpEsbuild(build, options) },
  };
});
