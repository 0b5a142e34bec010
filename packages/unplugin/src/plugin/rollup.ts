import type { Plugin } from 'rollup';
import { relativePath } from '../files.js';
import { isClassicScript, urlFromChunk, withScriptUrl } from './chunk-urls.js';
import { nearMissWarning, SOURCE_WITH_QUERY } from './near-miss.js';
import { importNewUrls } from './new-url.js';
import { dataUrlCode, moduleCode, Project } from './project.js';
import { MIPMAPS_QUERY, splitImport } from './query.js';
import { findNewUrls, MAY_HAVE_QUERY, nearMissesInNewUrls } from './references.js';
import type { PluginOptions } from './settings.js';
import { keptInOneFile } from './single-file.js';

/** For Rollup and Rolldown. */
export function rollupHooks(options: PluginOptions): Partial<Plugin> {
  const project = new Project(options, process.cwd());
  const nameOf = (id: string) => relativePath(process.cwd(), id.split('?')[0]);
  // Other plugins may resolve an import again.
  const warned = new Set<string>();
  let hasOneInput = true;
  return {
    options: {
      order: 'post',
      handler({ input = [] }) {
        hasOneInput = typeof input === 'string' || Object.keys(input).length <= 1;
      },
    },
    buildStart: () => warned.clear(),
    outputOptions(given) {
      const isRolldown = 'rolldownVersion' in this.meta;
      // With more, no option helps, and the bundler's own error says why.
      const output = hasOneInput ? keptInOneFile(given, isRolldown) : given;
      // Rolldown's own URL for a file is built on `import.meta.url`, which a page's script lacks.
      return isRolldown && isClassicScript(output.format) ? withScriptUrl(output) : output;
    },
    resolveId: {
      order: 'pre',
      filter: { id: [MIPMAPS_QUERY, SOURCE_WITH_QUERY] },
      // Rollup cannot resolve a path with a query.
      async handler(id, importer) {
        const nearMiss = nearMissWarning(id);
        const warning = nearMiss && `${nameOf(importer ?? id)}: ${nearMiss}`;
        if (warning && !warned.has(warning)) {
          warned.add(warning);
          this.warn(warning);
        }
        // Older versions ignore filters.
        if (!MIPMAPS_QUERY.test(id)) return null;
        const { file, query } = splitImport(id);
        const resolved = await this.resolve(file, importer, { skipSelf: true });
        if (resolved) return resolved.id + query;
        return this.error(
          `${file}, imported by ${importer}, does not exist. Check the path and its letter case.`,
        );
      },
    },
    transform: {
      filter: { code: MAY_HAVE_QUERY },
      async handler(code, id) {
        const file = id.split('?')[0];
        const name = nameOf(id);
        for (const warning of nearMissesInNewUrls(code, file)) this.warn(`${name}: ${warning}`);
        const result = await importNewUrls(code, findNewUrls(code, file), {
          name,
          canResolve: async (path) => Boolean(await this.resolve(path, id)),
          warn: (text) => this.warn(text),
        });
        return result === code ? null : { code: result, map: null };
      },
    },
    load: {
      order: 'pre',
      filter: { id: MIPMAPS_QUERY },
      async handler(id) {
        if (!MIPMAPS_QUERY.test(id)) return null;
        const { file, query } = splitImport(id);
        const asset = await project.assetOf(file, query, {
          isAwaited: this.meta.watchMode,
          beforeRead: (read) => this.addWatchFile(read),
          info: (text) => this.info(text),
          warn: (text) => this.warn(text),
        });
        const emit = () => this.emitFile({ type: 'asset', name: asset.name, source: asset.bytes });
        const url = asset.inline ? dataUrlCode(asset) : `import.meta.ROLLUP_FILE_URL_${emit()}`;
        return { code: moduleCode(url, asset), map: { mappings: '' }, moduleType: 'js' };
      },
    },
  };
}

/** A classic script's files are addressed from the URL that `withScriptUrl` notes. */
export function rolldownHooks(options: PluginOptions): Partial<Plugin> {
  return {
    ...rollupHooks(options),
    resolveFileUrl: {
      // After the user's own.
      order: 'post',
      handler({ moduleId, chunkId, fileName, format }) {
        if (!isClassicScript(format) || !MIPMAPS_QUERY.test(moduleId)) return null;
        return urlFromChunk(chunkId, fileName, format);
      },
    },
  };
}
