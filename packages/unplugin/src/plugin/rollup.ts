import type { Plugin } from 'rollup';
import { relativePath } from '../files.js';
import { isClassicScript, urlFromChunk, withScriptUrl } from './chunk-urls.js';
import { importNewUrls } from './new-url.js';
import { moduleCode, Project } from './project.js';
import { MIPMAPS_QUERY, splitImport } from './query.js';
import { findNewUrls, MENTIONS_QUERY } from './references.js';
import type { PluginOptions } from './settings.js';

/** For Rollup and Rolldown. */
export function rollupHooks(options: PluginOptions): Partial<Plugin> {
  const project = new Project(options, process.cwd());
  return {
    resolveId: {
      order: 'pre',
      filter: { id: MIPMAPS_QUERY },
      // Rollup cannot resolve a path with a query.
      async handler(id, importer) {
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
      filter: { code: MENTIONS_QUERY },
      async handler(code, id) {
        const file = id.split('?')[0];
        const result = await importNewUrls(code, findNewUrls(code, file), {
          name: relativePath(process.cwd(), file),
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
          beforeRead: (read) => this.addWatchFile(read),
          info: (text) => this.info(text),
          warn: (text) => this.warn(text),
        });
        const reference = this.emitFile({ type: 'asset', name: asset.name, source: asset.bytes });
        return {
          code: moduleCode(`import.meta.ROLLUP_FILE_URL_${reference}`, asset),
          map: { mappings: '' },
          moduleType: 'js',
        };
      },
    },
  };
}

/** Rolldown's own URL for a file is built on `import.meta.url`, which a page's script lacks. */
export function rolldownHooks(options: PluginOptions): Partial<Plugin> {
  return {
    ...rollupHooks(options),
    outputOptions: (output) => (isClassicScript(output.format) ? withScriptUrl(output) : null),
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
