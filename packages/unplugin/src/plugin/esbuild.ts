import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { messageOf } from '@mipwright/core/internal';
import type { PluginBuild } from 'esbuild';
import { relativePath } from '../files.js';
import { nearMissWarning } from './near-miss.js';
import { dataUrlCode, moduleCode, Project } from './project.js';
import { MIPMAPS_QUERY, splitImport } from './query.js';
import {
  findNewUrls,
  nearMissesInNewUrls,
  newUrlWarning,
  pageUrlWarning,
  SCRIPT_FILE,
} from './references.js';
import type { PluginOptions } from './settings.js';

const IMPORT = 'mipwright';
const ASSET = 'mipwright-asset';
const SCRIPT = 'mipwright-script';

/**
 * An expression for an asset's `url`. Without a public path, esbuild's own is relative to the
 * script, not to the page.
 */
function setUpUrls(build: PluginBuild): string {
  const options = build.initialOptions;
  const { platform = 'browser', format = platform === 'neutral' ? 'esm' : undefined } = options;
  if (options.publicPath) return 'url';
  if (format === 'esm') return 'new URL(url, import.meta.url).href';
  if (format === 'cjs' || platform === 'node' || !options.bundle) return 'url';

  // Behind a lazy `import()`, `currentScript` is null. An injected module runs first.
  // The slash keeps it from plugins that make every package external.
  options.inject = [...(options.inject ?? []), `/${SCRIPT}`];
  build.onResolve({ filter: /^\/mipwright-script$/ }, () => ({
    path: 'url',
    namespace: SCRIPT,
    sideEffects: false,
  }));
  build.onLoad({ filter: /./, namespace: SCRIPT }, () => ({
    contents: `export var __mipwrightScriptUrl = /* @__PURE__ */ (() =>
      globalThis.document?.currentScript?.src || globalThis.location?.href)();`,
  }));
  return 'new URL(url, __mipwrightScriptUrl).href';
}

/** A plugin can change a script only by taking it from every other plugin, so this only reads. */
function warnOfNewUrls(build: PluginBuild, root: string): void {
  build.onLoad({ filter: SCRIPT_FILE, namespace: 'file' }, async ({ path }) => {
    // Whoever loads the file reports what is wrong with it.
    const code = await readFile(path, 'utf8').catch(() => '');
    const name = relativePath(root, path);
    const texts = [
      ...findNewUrls(code, path).map((reference) =>
        newUrlWarning(name, reference, 'esbuild does not bundle such URLs'),
      ),
      ...nearMissesInNewUrls(code, path).map((warning) => `${name}: ${warning}`),
    ];
    return texts.length > 0 ? { warnings: texts.map((text) => ({ text })) } : undefined;
  });
}

function warnOfNearMisses(build: PluginBuild): void {
  build.onResolve({ filter: /\?/ }, ({ path, kind }) => {
    const text = kind !== 'url-token' && nearMissWarning(path);
    return text ? { warnings: [{ text }] } : undefined;
  });
}

export function setUpEsbuild(build: PluginBuild, options: PluginOptions): void {
  const { absWorkingDir = process.cwd(), logLevel } = build.initialOptions;
  const project = new Project(options, absWorkingDir);
  const isQuiet = logLevel === 'silent' || logLevel === 'error';

  const url = setUpUrls(build);
  warnOfNewUrls(build, absWorkingDir);
  warnOfNearMisses(build);

  // A namespace of our own keeps other plugins' image loaders off these imports.
  build.onResolve({ filter: /[?&][Mm]/ }, async ({ path, importer, resolveDir, kind }) => {
    if (!MIPMAPS_QUERY.test(path)) return undefined;
    if (kind === 'url-token') {
      return {
        warnings: [{ text: pageUrlWarning(relativePath(absWorkingDir, importer), path) }],
      };
    }
    const { file, query } = splitImport(path);
    const resolved = await build.resolve(file, { importer, resolveDir, kind });
    if (resolved.errors.length > 0) return { errors: resolved.errors };
    // The path is printed into the bundle, which must not differ from one checkout to the next.
    return { path: relativePath(absWorkingDir, resolved.path) + query, namespace: IMPORT };
  });

  build.onLoad({ filter: /./, namespace: IMPORT }, async ({ path }) => {
    const { file: relative, query } = splitImport(path);
    const file = resolve(absWorkingDir, relative);
    const warnings: { text: string }[] = [];
    const watchFiles: string[] = [];
    try {
      const asset = await project.assetOf(file, query, {
        // A plugin is not told whether esbuild is serving.
        isAwaited: true,
        beforeRead: (read) => void watchFiles.push(read),
        info: (text) => isQuiet || console.info(`[mipwright] ${text}`),
        warn: (text) => warnings.push({ text }),
      });
      if (asset.inline)
        return { contents: moduleCode(dataUrlCode(asset), asset), watchFiles, warnings };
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
