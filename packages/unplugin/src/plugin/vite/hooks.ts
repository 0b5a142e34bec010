import type { Plugin, ResolvedConfig } from 'vite';
import { relativePath } from '../../files.js';
import {
  fillPlaceholders,
  isClassicScript,
  urlFromChunk,
  urlPlaceholder,
  withScriptUrl,
} from '../chunk-urls.js';
import { nearMissWarning, SOURCE_WITH_QUERY } from '../near-miss.js';
import { dataUrlCode, moduleCode, Project } from '../project.js';
import { MIPMAPS_QUERY, splitImport } from '../query.js';
import { findHtmlUrls, MAY_HAVE_QUERY, pageUrlWarning } from '../references.js';
import type { PluginOptions } from '../settings.js';
import { DevAssets } from './dev-assets.js';
import {
  checkServable,
  encodedIdFor,
  fileNamedBy,
  fsRulesOf,
  isEncodedId,
  publicFile,
} from './files.js';
import { isWithinInlineLimit } from './inline-limit.js';
import { transformSource } from './sources.js';

/** Vite's key for a URL alone, which it adds to the files that a `new URL` template may name. */
const URL_KEY = /(?<=[?&])url(?:&|$)/;

const isVitest = ({ plugins }: ResolvedConfig) =>
  plugins.some(({ name }) => /^vitest\b/.test(name));

/**
 * Whether we address files from the chunk ourselves. Vite would inline a library's, and under a
 * relative base it looks for a classic script's URL too late for a lazy import.
 */
function needsChunkUrls(config: ResolvedConfig, format: string): boolean {
  const { build, base, isWorker, experimental } = config;
  if (build.lib) return true;
  const isRelative = base === './' && !build.ssr && !experimental.renderBuiltUrl;
  return isRelative && !isWorker && isClassicScript(format);
}

function warnIfNearMiss(id: string, config: ResolvedConfig): void {
  const [file] = id.split('?');
  const name = relativePath(config.root, publicFile(file, config) ?? file);
  const warning = nearMissWarning(name + id.slice(file.length));
  if (warning) config.logger.warnOnce(`[mipwright] ${warning}`);
}

export function viteHooks(options: PluginOptions): Omit<Plugin, 'name'> {
  const devAssets = new DevAssets();
  let config: ResolvedConfig;
  let project: Project;
  let hasInlineLimit = false;
  return {
    // Vite's own asset plugin would otherwise answer first, with a plain URL.
    enforce: 'pre',
    config: {
      // Another plugin may set the limit.
      order: 'post',
      handler({ build }) {
        hasInlineLimit = build?.assetsInlineLimit !== undefined;
        // Workers are bundled with a list of plugins of their own.
        return { worker: { plugins: () => [{ name: 'mipwright', ...viteHooks(options) }] } };
      },
    },
    configResolved(resolved) {
      config = resolved;
      project = new Project(options, config.root);
    },
    async configureServer(server) {
      // Vite 4 and 5 have no environments, and no way to ask for their rules.
      const client = server.environments?.client;
      const mayServe = client ? await fsRulesOf(client) : () => false;
      server.middlewares.use((request, response, next) =>
        devAssets.serve(request, response, next, { headers: config.server.headers, mayServe }),
      );
    },
    resolveId: {
      filter: { id: MIPMAPS_QUERY },
      async handler(id, importer) {
        if (!MIPMAPS_QUERY.test(id)) return null;
        if (isEncodedId(id)) return id;
        const { file: name, query: given } = splitImport(id);
        // Vite would take the steps of `normalMap=../../n.png` for part of the file's path.
        const query = given.replaceAll('/', '%2F');
        const inPublic = publicFile(name, config);
        const serving = config.command === 'serve';
        const isOursToResolve = inPublic || query !== given;
        if (!serving && !isOursToResolve) return null;
        const file = inPublic ?? (await this.resolve(name, importer, { skipSelf: true }))?.id;
        const encodedId = serving && file && encodedIdFor(file, config);
        if (encodedId) return encodedId + query;
        return file && isOursToResolve ? file + query : null;
      },
    },
    transform: {
      filter: { code: MAY_HAVE_QUERY },
      async handler(code, id, context) {
        const isForServer = Boolean(context?.ssr) && !isVitest(config);
        const canResolve = async (name: string) =>
          Boolean(publicFile(name, config) ?? (await this.resolve(name, id)));
        const result = await transformSource(code, { id, isForServer, canResolve }, config);
        // No line moves, so the existing source map still serves.
        return result === code ? null : { code: result, map: null };
      },
    },
    transformIndexHtml: {
      order: 'pre',
      handler(html, { filename }) {
        const name = relativePath(config.root, filename);
        for (const url of findHtmlUrls(html)) {
          config.logger.warnOnce(`[mipwright] ${pageUrlWarning(name, url)}`);
        }
      },
    },
    load: {
      filter: { id: [MIPMAPS_QUERY, SOURCE_WITH_QUERY] },
      async handler(id, context) {
        if (SOURCE_WITH_QUERY.test(id)) warnIfNearMiss(id, config);
        if (!MIPMAPS_QUERY.test(id)) return null;
        const { file: name, query } = splitImport(id);
        const file = fileNamedBy(name);
        const serving = config.command === 'serve';
        const underVitest = isVitest(config);
        const asset = await project.assetOf(file, query.replace(URL_KEY, ''), {
          lacksImageDecoder: underVitest,
          isAwaited: serving && !underVitest,
          beforeRead: async (read) => {
            if (serving && !context?.ssr) await checkServable(this.environment, read);
            this.addWatchFile(read);
          },
          // A build would publish what the dev server refuses. Vite 4 and 5 cannot be asked.
          beforeFollowing: (read) => this.environment && checkServable(this.environment, read),
          progress: (text) => config.logger.info(`[mipwright] ${text}`),
          info: (text) => serving || config.logger.info(`[mipwright] ${text}`),
          warn: (text) => config.logger.warn(`[mipwright] ${text}`),
        });

        const { build } = this.environment?.config ?? config;
        const isInline =
          asset.inline ??
          (!serving && isWithinInlineLimit(build, hasInlineLimit, file, asset.bytes));
        let url: string;
        // No server listens under Vitest.
        if (isInline || (serving && underVitest)) {
          url = dataUrlCode(asset);
        } else if (!serving) {
          const reference = this.emitFile({ type: 'asset', name: asset.name, source: asset.bytes });
          url = urlPlaceholder(reference);
        } else {
          url = JSON.stringify(
            (config.server.origin ?? '') + config.base + devAssets.add(id, asset),
          );
        }
        const code = URL_KEY.test(query) ? `export default ${url};\n` : moduleCode(url, asset);
        return { code, map: { mappings: '' }, moduleType: 'js' };
      },
    },
    outputOptions(output) {
      return needsChunkUrls(config, output.format ?? 'es') ? withScriptUrl(output) : null;
    },
    renderChunk(code, chunk, { format }) {
      const result = fillPlaceholders(code, (reference) => {
        // Vite, which comes next, replaces its token with regard to `base` and `renderBuiltUrl`.
        if (!needsChunkUrls(config, format)) return `"__VITE_ASSET__${reference}__"`;
        const fileName = this.getFileName(reference);
        chunk.viteMetadata?.importedAssets.add(fileName);
        return urlFromChunk(chunk.fileName, fileName, format);
      });
      return result === code ? null : { code: result, map: null };
    },
  };
}
