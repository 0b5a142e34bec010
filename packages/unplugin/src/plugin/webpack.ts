import { createHash } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import type { RspackCompiler, WebpackCompiler } from 'unplugin';
import { ENGINE_VERSION } from '../baking/cache.js';
import { Project } from './project.js';
import { MIPMAPS_QUERY } from './query.js';
import { STYLE_FILE } from './references.js';
import type { PluginOptions } from './settings.js';
import type { LoaderOptions } from './webpack-loader.js';

/** Rspack restores a module from its persistent cache without looking at the rules again. */
function addToCacheVersion({ options }: RspackCompiler, ident: string): void {
  // Rspack 1 has it among the experiments.
  const { cache: experimental } = options.experiments as { cache?: typeof options.cache };
  for (const cache of [options.cache, experimental]) {
    if (typeof cache !== 'object' || cache.type !== 'persistent') continue;
    cache.version = `${cache.version ?? ''}|${ident}`;
  }
}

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
  const assetOf: LoaderOptions['assetOf'] = (file, query, host) =>
    project.assetOf(file, query, { ...host, info: (text) => logger().info(text) });
  // The bundler's own cache knows a loader's options by this name alone.
  const settings = inspect([options.defaults, options.rules], {
    depth: null,
    maxArrayLength: null,
  });
  const ident = `mipwright-${createHash('sha256')
    .update(ENGINE_VERSION + settings)
    .digest('hex')
    .slice(0, 12)}`;
  if ('rspack' in compiler) addToCacheVersion(compiler, ident);

  const loader = fileURLToPath(new URL('./webpack-loader.js', import.meta.url));
  const loaderFor = (use: LoaderOptions['use']) => [
    { loader, options: { use, assetOf }, ident: `${ident}-${use}` },
  ];
  const common = { enforce: 'post', type: 'javascript/auto' } as const;
  // Last, because the last matching rule decides the type.
  compiler.options.module.rules.push({
    resourceQuery: MIPMAPS_QUERY,
    oneOf: [
      { enforce: 'post', dependency: 'url', issuer: STYLE_FILE, use: loaderFor('style') },
      { ...common, dependency: 'url', use: loaderFor('url') },
      { ...common, use: loaderFor('import') },
    ],
  });
}
