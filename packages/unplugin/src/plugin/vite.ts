import path from 'node:path';
import { MipmapError } from '@mipwright/core';
import type { Environment, Plugin, ResolvedConfig } from 'vite';
import { DevAssets } from './dev-assets.js';
import { libraryUrl, resolveLibraryUrls } from './library-urls.js';
import { moduleCode, Project } from './project.js';
import { MIPMAPS_QUERY, splitImport } from './query.js';
import type { PluginOptions } from './settings.js';

/**
 * The dev server cannot serve a module with % in its path, so such a file goes by an encoded name.
 */
const DISGUISE = '\0mipwright:';

/** Anyone who can reach a dev server can ask it for any path with our query. */
async function checkServable({ config }: Environment, file: string): Promise<void> {
  const { isFileLoadingAllowed, normalizePath } = await import('vite');
  if (isFileLoadingAllowed(config, normalizePath(path.resolve(file)))) return;
  throw new MipmapError(
    'invalid-file',
    `${path.basename(file)} is not allowed by Vite's server.fs rules. Add its folder to server.fs.allow.`,
  );
}

export function viteHooks(options: PluginOptions): Omit<Plugin, 'name'> {
  const devAssets = new DevAssets();
  let config: ResolvedConfig;
  let project: Project;
  return {
    // Vite's own asset plugin would otherwise answer first, with a plain URL.
    enforce: 'pre',
    // Workers are bundled with a list of plugins of their own.
    config: () => ({ worker: { plugins: () => [{ name: 'mipwright', ...viteHooks(options) }] } }),
    configResolved(resolved) {
      config = resolved;
      project = new Project(options, config.root);
    },
    configureServer(server) {
      server.middlewares.use(devAssets.middleware);
    },
    resolveId: {
      filter: { id: MIPMAPS_QUERY },
      async handler(id, importer) {
        if (config.command !== 'serve' || !MIPMAPS_QUERY.test(id)) return null;
        if (id.startsWith(DISGUISE)) return id;
        const { file, query } = splitImport(id);
        const resolved = await this.resolve(file, importer, { skipSelf: true });
        return resolved?.id.includes('%')
          ? DISGUISE + Buffer.from(resolved.id).toString('base64url') + query
          : null;
      },
    },
    load: {
      filter: { id: MIPMAPS_QUERY },
      async handler(id, context) {
        if (!MIPMAPS_QUERY.test(id)) return null;
        const { file: name, query } = splitImport(id);
        const file = name.startsWith(DISGUISE)
          ? Buffer.from(name.slice(DISGUISE.length), 'base64url').toString()
          : name;
        const serving = config.command === 'serve';
        const underVitest = config.plugins.some(({ name }) => /^vitest\b/.test(name));
        const asset = await project.assetOf(file, query, {
          lacksImageDecoder: underVitest,
          beforeRead: async (read) => {
            if (serving && !context?.ssr) await checkServable(this.environment, read);
            this.addWatchFile(read);
          },
          info: (text) => serving || config.logger.info(`[mipwright] ${text}`),
          warn: (text) => config.logger.warn(`[mipwright] ${text}`),
        });

        let url: string;
        if (!serving) {
          const reference = this.emitFile({ type: 'asset', name: asset.name, source: asset.bytes });
          // Vite replaces its own asset token with regard to `base` and `renderBuiltUrl`.
          url = config.build.lib ? libraryUrl(reference) : `"__VITE_ASSET__${reference}__"`;
        } else if (underVitest) {
          // No server listens under Vitest.
          url = `"data:application/octet-stream;base64,${Buffer.from(asset.bytes).toString('base64')}"`;
        } else {
          url = JSON.stringify(
            (config.server.origin ?? '') + config.base + devAssets.add(id, asset),
          );
        }
        return { code: moduleCode(url, asset), map: { mappings: '' }, moduleType: 'js' };
      },
    },
    renderChunk(code, chunk, { format }) {
      return resolveLibraryUrls(code, chunk.fileName, format, (reference) =>
        this.getFileName(reference),
      );
    },
  };
}
