import { readFile } from 'node:fs/promises';
import path from 'node:path';
import esbuildPlugin from '@mipwright/unplugin/esbuild';
import rolldownPlugin from '@mipwright/unplugin/rolldown';
import rollupPlugin from '@mipwright/unplugin/rollup';
import rspackPlugin from '@mipwright/unplugin/rspack';
import vitePlugin from '@mipwright/unplugin/vite';
import webpackPlugin from '@mipwright/unplugin/webpack';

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
  const configure = async (root, { options, assetRules, withPlugin = true }) =>
    (await load())({
      mode: 'production',
      context: root,
      entry: './main.js',
      output: { path: path.join(root, 'dist'), filename: 'main.js', module: true },
      experiments: { outputModule: true },
      optimization: { minimize: false },
      infrastructureLogging: { level: 'none' },
      module: { rules: assetRules ? [{ test: /\.(png|woff2)$/, type: 'asset/resource' }] : [] },
      plugins: withPlugin ? [plugin(options)] : [],
    });
  return {
    async build(root, settings) {
      const compiler = await configure(root, settings);
      const stats = await new Promise((resolve, reject) =>
        compiler.run((error, result) => (error ? reject(error) : resolve(result))),
      );
      await new Promise((closed) => compiler.close(closed));
      if (stats.hasErrors()) throw new Error(stats.toString('errors-only'));
    },
    async watch(root) {
      const watching = (await configure(root, {})).watch({}, () => {});
      return () => new Promise((closed) => watching.close(closed));
    },
  };
}

function rollupLike(load, name, plugin, userAssets) {
  const input = (root, { options, assetRules, withPlugin = true }) => {
    const user = assetRules ? userAssets : {};
    return {
      input: path.join(root, 'main.js'),
      logLevel: 'silent',
      ...user,
      plugins: [user.plugins, withPlugin && plugin(options)],
    };
  };
  const output = (root) => ({ dir: path.join(root, 'dist'), format: 'es' });
  return {
    async build(root, settings) {
      const bundle = await (await load())[name](input(root, settings));
      await bundle.write(output(root));
      await bundle.close();
    },
    async watch(root) {
      const watcher = (await load()).watch({ ...input(root, {}), output: output(root) });
      return () => watcher.close();
    },
  };
}

export function viteConfig(root, { options, assetRules, withPlugin = true, build, ...rest } = {}) {
  return {
    root,
    configFile: false,
    logLevel: 'silent',
    assetsInclude: assetRules ? ['**/*.png', '**/*.woff2'] : [],
    plugins: withPlugin ? [vitePlugin(options)] : [],
    build: {
      assetsInlineLimit: assetRules ? 0 : 4096,
      rollupOptions: { input: path.join(root, 'main.js'), output: { entryFileNames: 'main.js' } },
      ...build,
    },
    ...rest,
  };
}

function esbuildConfig(root, { options, assetRules, withPlugin = true }) {
  return {
    absWorkingDir: root,
    entryPoints: ['main.js'],
    outdir: 'dist',
    bundle: true,
    format: 'esm',
    logLevel: 'silent',
    loader: assetRules ? { '.png': 'file', '.woff2': 'file' } : {},
    plugins: withPlugin ? [esbuildPlugin(options)] : [],
  };
}

/** Each builds root/main.js into root/dist/main.js; `watch` gives a function that stops it. */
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
    build: async (root, settings) => (await import('esbuild')).build(esbuildConfig(root, settings)),
    async watch(root) {
      const context = await (await import('esbuild')).context(esbuildConfig(root, {}));
      await context.watch();
      return () => context.dispose();
    },
  },
};
