import { readFile } from 'node:fs/promises';
import path from 'node:path';
import esbuildPlugin from '@mipwright/unplugin/esbuild';
import rolldownPlugin from '@mipwright/unplugin/rolldown';
import rollupPlugin from '@mipwright/unplugin/rollup';
import rspackPlugin from '@mipwright/unplugin/rspack';
import vitePlugin from '@mipwright/unplugin/vite';
import webpackPlugin from '@mipwright/unplugin/webpack';
import { createLogger, createServer } from 'vite';
import { onTestFinished } from 'vitest';

const ASSET = /\.(png|woff2)(\?.*)?$/;

/** How Rollup users import files: with a plugin of their own, here one that would take ours too. */
const rollupAssets = {
  name: 'assets',
  async load(id) {
    if (!ASSET.test(id)) return null;
    const file = id.split('?')[0];
    const reference = this.emitFile({
      type: 'asset',
      name: path.basename(file),
      source: await readFile(file),
    });
    return `export default import.meta.ROLLUP_FILE_URL_${reference}`;
  },
};

function webpackLike(load, plugin) {
  const configure = async (
    root,
    { options, assetRules, withPlugin = true, format = 'es', config },
  ) =>
    (await load())({
      mode: 'production',
      context: root,
      entry: './main.js',
      output: { path: path.join(root, 'dist'), filename: 'main.js', module: format === 'es' },
      experiments: { outputModule: format === 'es' },
      optimization: { minimize: false },
      infrastructureLogging: { level: 'none' },
      module: { rules: assetRules ? [{ test: /\.(png|woff2)$/, type: 'asset/resource' }] : [] },
      plugins: withPlugin ? [plugin(options)] : [],
      ...config,
    });
  return {
    async build(root, settings = {}) {
      const compiler = await configure(root, settings);
      const stats = await new Promise((resolve, reject) =>
        compiler.run((error, result) => (error ? reject(error) : resolve(result))),
      );
      await new Promise((closed) => compiler.close(closed));
      if (stats.hasErrors()) throw new Error(stats.toString('errors-only'));
      for (const { message } of stats.toJson('errors-warnings').warnings) settings.warn?.(message);
    },
    async watch(root) {
      const watching = (await configure(root, {})).watch({}, () => {});
      return () => new Promise((closed) => watching.close(closed));
    },
  };
}

function rollupLike(load, name, plugin, userAssets) {
  const input = (root, { options, assetRules, withPlugin = true, warn, config }) => {
    const user = assetRules ? userAssets : {};
    return {
      input: path.join(root, 'main.js'),
      logLevel: 'warn',
      onLog: (_, { message }) => warn?.(message),
      ...user,
      ...config,
      plugins: [user.plugins, config?.plugins, withPlugin && plugin(options)],
    };
  };
  const output = (root, { format = 'es', output: given } = {}) =>
    given ?? {
      dir: path.join(root, 'dist'),
      format,
      ...(format !== 'es' &&
        (name === 'rollup' ? { inlineDynamicImports: true } : { codeSplitting: false })),
    };
  return {
    async build(root, settings = {}) {
      const bundle = await (await load())[name](input(root, settings));
      await bundle.write(output(root, settings));
      await bundle.close();
      return bundle;
    },
    async watch(root) {
      const watcher = (await load()).watch({ ...input(root, {}), output: output(root) });
      return () => watcher.close();
    },
  };
}

export function viteConfig(
  root,
  { options, assetRules, withPlugin = true, format = 'es', warn, build, ...rest } = {},
) {
  const lib = format !== 'es' && { entry: 'main.js', name: 'app', formats: [format] };
  return {
    root,
    configFile: false,
    logLevel: 'silent',
    customLogger: warn && { ...createLogger('silent'), warn, warnOnce: warn },
    assetsInclude: assetRules ? ['**/*.png', '**/*.woff2'] : [],
    plugins: withPlugin ? [vitePlugin(options)] : [],
    build: {
      ...(assetRules && { assetsInlineLimit: 0 }),
      rollupOptions: { input: path.join(root, 'main.js'), output: { entryFileNames: 'main.js' } },
      lib,
      ...build,
    },
    ...rest,
  };
}

function esbuildConfig(root, { options, assetRules, withPlugin = true, format = 'es', config }) {
  return {
    absWorkingDir: root,
    entryPoints: ['main.js'],
    outdir: 'dist',
    bundle: true,
    format: format === 'es' ? 'esm' : format,
    logLevel: 'silent',
    loader: assetRules ? { '.png': 'file', '.woff2': 'file' } : {},
    plugins: withPlugin ? [esbuildPlugin(options)] : [],
    ...config,
  };
}

/**
 * Each builds root/main.js into root/dist/main.js; `watch` gives a function that stops it. Of the
 * settings, `warn` hears each warning, and `config` is the bundler's own (Vite's needs no key).
 * `output` is for Rollup and Rolldown.
 */
export const BUNDLERS = {
  vite: {
    build: async (root, settings) => (await import('vite')).build(viteConfig(root, settings)),
    async watch(root) {
      const watcher = await (await import('vite')).build(
        viteConfig(root, { build: { watch: {} } }),
      );
      return () => watcher.close();
    },
  },
  rollup: rollupLike(() => import('rollup'), 'rollup', rollupPlugin, { plugins: [rollupAssets] }),
  rolldown: rollupLike(() => import('rolldown'), 'rolldown', rolldownPlugin, {
    moduleTypes: { '.png': 'asset', '.woff2': 'asset' },
  }),
  webpack: webpackLike(async () => (await import('webpack')).default, webpackPlugin),
  rspack: webpackLike(async () => (await import('@rspack/core')).rspack, rspackPlugin),
  esbuild: {
    async build(root, settings = {}) {
      const { warnings } = await (await import('esbuild')).build(esbuildConfig(root, settings));
      for (const { text } of warnings) settings.warn?.(text);
    },
    async watch(root) {
      const context = await (await import('esbuild')).context(esbuildConfig(root, {}));
      await context.watch();
      return () => context.dispose();
    },
  },
};

/** Builds, and gives the plugin's warnings. */
export async function warningsOf(bundler, root, settings) {
  const warnings = [];
  await bundler.build(root, { ...settings, warn: (text) => warnings.push(text) });
  return warnings.filter((text) => /is not baked|The glob/.test(text));
}

/** A Vite dev server that lasts for the test. */
export async function startVite(config) {
  const server = await createServer({
    ...config,
    server: { host: '127.0.0.1', port: 0, ...config.server },
  });
  await server.listen();
  onTestFinished(() => server.close());
  return Object.assign(server, { url: server.resolvedUrls.local[0] });
}
