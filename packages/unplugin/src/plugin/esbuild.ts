import { resolve } from 'node:path';
import { messageOf } from '@mipwright/core/internal';
import type { PluginBuild } from 'esbuild';
import { relativePath } from '../files.js';
import { moduleCode, Project } from './project.js';
import { MIPMAPS_QUERY, splitImport } from './query.js';
import type { PluginOptions } from './settings.js';

const IMPORT = 'mipwright';
const ASSET = 'mipwright-asset';

export function setUpEsbuild(build: PluginBuild, options: PluginOptions): void {
  const { absWorkingDir = process.cwd(), format, publicPath, logLevel } = build.initialOptions;
  const project = new Project(options, absWorkingDir);
  const isQuiet = logLevel === 'silent' || logLevel === 'error';

  // Without a public path, esbuild's URL is relative to the script, not to the page.
  const scriptUrl =
    format === 'esm'
      ? 'import.meta.url'
      : 'globalThis.document?.currentScript?.src || globalThis.location?.href';
  const isNode = format !== 'esm' && (format === 'cjs' || build.initialOptions.platform === 'node');
  const url = publicPath || isNode ? 'url' : `new URL(url, ${scriptUrl}).href`;

  // A namespace of our own keeps other plugins' image loaders off these imports.
  build.onResolve(
    { filter: /[?&](?:mipmaps|Mipmaps|MIPMAPS)/ },
    async ({ path, importer, resolveDir, kind }) => {
      if (!MIPMAPS_QUERY.test(path)) return undefined;
      const { file, query } = splitImport(path);
      const resolved = await build.resolve(file, { importer, resolveDir, kind });
      if (resolved.errors.length > 0) return { errors: resolved.errors };
      // The path is printed into the bundle, which must not differ from one checkout to the next.
      return { path: relativePath(absWorkingDir, resolved.path) + query, namespace: IMPORT };
    },
  );

  build.onLoad({ filter: /./, namespace: IMPORT }, async ({ path }) => {
    const { file: relative, query } = splitImport(path);
    const file = resolve(absWorkingDir, relative);
    const warnings: { text: string }[] = [];
    const watchFiles: string[] = [];
    try {
      const asset = await project.assetOf(file, query, {
        beforeRead: (read) => void watchFiles.push(read),
        info: (text) => isQuiet || console.info(`[mipwright] ${text}`),
        warn: (text) => warnings.push({ text }),
      });
      const specifier = JSON.stringify(`${ASSET}:${asset.hashedName}/${asset.name}`);
      return {
        contents: `import url from ${specifier};\n${moduleCode(url, asset)}`,
        pluginData: asset.bytes,
        watchFiles,
        warnings,
      };
    } catch (error) {
      return { errors: [{ text: messageOf(error) }], watchFiles };
    }
  });

  build.onResolve({ filter: /^mipwright-asset:/ }, ({ path, pluginData }) => ({
    path: path.slice(ASSET.length + 1),
    namespace: ASSET,
    pluginData,
  }));
  build.onLoad({ filter: /./, namespace: ASSET }, ({ pluginData }) => ({
    contents: pluginData,
    loader: 'file',
  }));
}
