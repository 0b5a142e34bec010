import { createHash } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import type { RspackCompiler, WebpackCompiler } from 'unplugin';
import { ENGINE_VERSION } from '../../baking/cache.js';
import { queryMeantBy, SOURCE_FILE } from '../near-miss.js';
import { Project } from '../project.js';
import { MIPMAPS_QUERY, parseQuery } from '../query.js';
import { STYLE_FILE } from '../references.js';
import type { PluginOptions } from '../settings.js';
import type { LoaderOptions } from './loader.js';
import { outputOf } from './output.js';

/** The settings of the bundler's cache on disk, if it has one. */
function persistentCacheOf({
  options,
}: WebpackCompiler | RspackCompiler): { version?: string } | undefined {
  // Rspack 1 has it among the experiments.
  const { cache: experimental } = options.experiments as { cache?: typeof options.cache };
  for (const cache of [options.cache, experimental]) {
    if (typeof cache !== 'object') continue;
    if (cache.type === 'persistent' || cache.type === 'filesystem') return cache;
  }
  return undefined;
}

function asksForInline(query: string): boolean {
  try {
    return parseQuery(query).inline === true;
  } catch {
    // The loader reports it, with the file's name.
    return false;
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
  const assetOf: LoaderOptions['assetOf'] = (file, query, bundler) =>
    project.assetOf(file, query, {
      ...bundler,
      isAwaited: compiler.watchMode,
      info: (text) => logger().info(text),
    });
  // The bundler's own cache knows a loader's options by this name alone.
  const settings = inspect([options.defaults, options.rules], {
    depth: null,
    maxArrayLength: null,
  });
  const ident = `mipwright-${createHash('sha256')
    .update(ENGINE_VERSION + settings)
    .digest('hex')
    .slice(0, 12)}`;
  // Rspack restores a module from disk without looking at the rules again.
  const cache = persistentCacheOf(compiler);
  if (cache && 'rspack' in compiler) cache.version = `${cache.version ?? ''}|${ident}`;

  const output = outputOf(compiler);
  const hasPersistentCache = Boolean(cache);
  const urlNames = new Map<string, string>();
  const loader = fileURLToPath(new URL('./loader.js', import.meta.url));
  const through = (use: LoaderOptions['use']) => {
    const options: LoaderOptions = { use, assetOf, urlNames, output, hasPersistentCache };
    return { enforce: 'post' as const, use: [{ loader, options, ident: `${ident}-${use}` }] };
  };
  const filename = ({ filename: request = '' }: { filename?: string }): string => {
    const name = urlNames.get(request.replace(/^\.\//, '').replace(/#[^?]*$/, ''));
    // There is none when the bake failed, which has been reported.
    return output.folder + (name ?? '[contenthash][ext]');
  };
  const generator = output.toPublic ? { filename, outputPath: output.toPublic } : { filename };
  compiler.options.module.rules.push({
    ...through('near-miss'),
    test: SOURCE_FILE,
    resourceQuery: (query: string) => queryMeantBy(query) !== undefined,
  });
  // Last, because the last matching rule decides the type.
  compiler.options.module.rules.push({
    resourceQuery: MIPMAPS_QUERY,
    oneOf: [
      // Of any dependency type: Next's CSS loader, for one, turns `url()` into an import.
      { ...through('style'), issuer: STYLE_FILE },
      {
        ...through('url'),
        dependency: 'url',
        resourceQuery: asksForInline,
        type: 'asset/inline',
        generator: { dataUrl: { mimetype: 'application/octet-stream' } },
      },
      { ...through('url'), dependency: 'url', type: 'asset/resource', generator },
      { ...through('import'), type: 'javascript/auto' },
    ],
  });
}
