import { createHash } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import type { RspackCompiler, WebpackCompiler } from 'unplugin';
import { ENGINE_VERSION } from '../baking/cache.js';
import { Project } from './project.js';
import { MIPMAPS_QUERY } from './query.js';
import type { PluginOptions } from './settings.js';
import type { LoaderOptions } from './webpack-loader.js';

/**
 * For webpack and Rspack. unplugin's `load` hook cannot change a module's type, so this adds a
 * loader.
 */
export function addLoaderRule(
  compiler: WebpackCompiler | RspackCompiler,
  options: PluginOptions,
): void {
  const project = new Project(options, compiler.context);
  const logger = () => compiler.getInfrastructureLogger('mipwright');
  const loaderOptions: LoaderOptions = {
    assetOf: (file, query, host) =>
      project.assetOf(file, query, { ...host, info: (text) => logger().info(text) }),
  };
  // The bundler's own cache knows a loader's options by this name alone.
  const settings = inspect([options.defaults, options.rules], {
    depth: null,
    maxArrayLength: null,
  });
  const ident = `mipwright-${createHash('sha256')
    .update(ENGINE_VERSION + settings)
    .digest('hex')
    .slice(0, 12)}`;
  // Last, because the last matching rule decides the type.
  compiler.options.module.rules.push({
    resourceQuery: MIPMAPS_QUERY,
    enforce: 'post',
    type: 'javascript/auto',
    use: [
      {
        loader: fileURLToPath(new URL('./webpack-loader.js', import.meta.url)),
        options: loaderOptions,
        ident,
      },
    ],
  });
}
