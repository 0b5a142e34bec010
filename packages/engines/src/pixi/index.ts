import { extensions, Texture, VERSION } from 'pixi.js';
import {
  loadFor,
  type MemoryOptions,
  parseMemoryOptions,
  type Source,
  type TextureOptions,
} from '../options.js';
import { checkVersion } from '../version.js';
import { loadSource } from './load-source.js';
import { pageWatcher } from './page-watcher.js';
import { parser } from './parser.js';
import { resolver } from './resolver.js';

const checkPixi = () => checkVersion('PixiJS', VERSION, '8.16');

/**
 * Loads an image or a baked file as a texture with our levels. It measures what its source image
 * does, whatever the size of level 0. `Assets` does not hold it: free it with `destroy(true)`.
 *
 * - Levels are bytes: a wider type is encoded as sRGB, with a warning.
 * - In a browser with WebGPU, no side is above 8,192. The canvas renderer cannot draw it.
 * - `renderer.extract` needs it in a `Sprite`. Otherwise a resized texture reads wrongly, and on
 *   WebGPU any gives zeros.
 * - A `Text` filled with its `FillPattern` throws. Load that image with Pixi's own loader.
 *
 * @example
 * app.stage.addChild(new Sprite(await loadTexture('/hero@2x.png', { preset: 'sprite' })));
 */
export async function loadTexture(source: Source, options?: TextureOptions): Promise<Texture> {
  checkPixi();
  const load = loadFor(source, options);
  return new Texture({ source: await loadSource(load), label: load.url });
}

/**
 * Lets `Assets` load the URL of a baked file. Every other file goes where it went before. The same
 * names in an asset's `data` win over `options`, and a later call's options replace them.
 *
 * @example
 * register({ compress: true });
 * const texture = await Assets.load(hero.url);
 */
export function register(options?: MemoryOptions): void {
  checkPixi();
  if (options !== undefined) parser.defaults = parseMemoryOptions(options);
  extensions.add(parser, resolver, pageWatcher);
}
