import { MipmapError } from '@mipwright/core';
import { turbopackRules } from './plugin/next/turbopack.js';
import { checkNextVersion } from './plugin/next/version.js';
import { type PluginOptions, parsePluginOptions } from './plugin/settings.js';
import webpackPlugin from './webpack.js';

export type { PluginOptions };

// biome-ignore lint/suspicious/noExplicitAny: Next.js gives its webpack function no better types
type Untyped = any;

/** What we touch of Next's `NextConfig`, so that these types need no Next.js. */
type NextConfig = object & {
  webpack?: ((config: Untyped, context: Untyped) => Untyped) | null;
  turbopack?: object & { rules?: object };
};

type ConfigExport =
  | NextConfig
  | PromiseLike<NextConfig>
  | ((phase: string, context: Untyped) => NextConfig | PromiseLike<NextConfig>);

function checkConfig(config: unknown): asserts config is NextConfig {
  const isObject = typeof config === 'object' && config !== null && !Array.isArray(config);
  if (isObject && !['defaults', 'rules', 'cacheDir'].some((key) => key in config)) return;
  throw new MipmapError(
    'invalid-option',
    "withMipwright takes the Next.js config first, and mipwright's options second: " +
      "withMipwright(nextConfig, { defaults: { encode: 'auto' } }).",
  );
}

function extend(config: unknown, options: PluginOptions): NextConfig {
  checkConfig(config);
  const { webpack, turbopack } = config;
  return {
    ...config,
    // Ours come first, so that the user's own image loaders never see these imports.
    turbopack: { ...turbopack, rules: { ...turbopackRules(options), ...turbopack?.rules } },
    webpack(webpackConfig, context) {
      // Before the user's function, which may return a promise.
      webpackConfig.plugins = [...(webpackConfig.plugins ?? []), webpackPlugin(options)];
      return webpack ? webpack.call(this, webpackConfig, context) : webpackConfig;
    },
  };
}

/** Keeps the form of what `next.config` exports, which another wrapper may count on. */
function wrap(config: ConfigExport, options: PluginOptions): ConfigExport {
  if (typeof config === 'function') {
    return (...args) => wrap(config(...args), options) as NextConfig;
  }
  if (typeof (config as PromiseLike<NextConfig> | null)?.then === 'function') {
    return Promise.resolve(config).then((resolved) => wrap(resolved, options) as NextConfig);
  }
  return extend(config, options);
}

/**
 * Bakes `?mipmaps` imports in Next.js 16.2 and later, under Turbopack and webpack. `nextConfig` is
 * an object, a function or a promise, and comes back in the same form.
 *
 * - Your `webpack` function and `turbopack.rules` stay, and an import without the query is still
 *   `next/image`'s. The options' paths start at the app's folder.
 * - Files go to `/_next/static/media`, under `basePath` or `assetPrefix`.
 * - `next dev` watches every file that a bake read. An effect that loads an import needs it among
 *   its dependencies. Under Turbopack the files must lie within `turbopack.root`.
 * - In a route handler, Turbopack gives a `url` that no browser can fetch. Import from a component.
 * - Turbopack prints no sizes, and under `cacheDir: false` bakes each file at least twice.
 * - The result has a `turbopack` key, so Next.js no longer stops a Turbopack build that ignores
 *   your `webpack` function. Pass `--webpack` if you depend on it. The plain webpack plugin then
 *   works too, added for the server and the client.
 */
export function withMipwright<Config extends ConfigExport>(
  nextConfig?: Config,
  options?: PluginOptions,
): Config {
  checkNextVersion();
  return wrap(nextConfig === undefined ? {} : nextConfig, parsePluginOptions(options)) as Config;
}
