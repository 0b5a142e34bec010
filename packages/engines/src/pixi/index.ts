import type { LoadChainOptions } from '@mipwright/core/runtime';
import { extensions, Texture } from 'pixi.js';
import { loadFor, type Source } from '../options.js';
import { loadSource } from './load-source.js';
import { parser } from './parser.js';

/**
 * Loads an image or a baked file as a texture with our levels. It measures what its source image
 * does, whatever the size of level 0. `Assets` does not hold it: free it with `destroy(true)`.
 *
 * @example
 * app.stage.addChild(new Sprite(await loadTexture('/hero@2x.png', { filter: 'kaiser' })));
 */
export async function loadTexture(source: Source, options?: LoadChainOptions): Promise<Texture> {
  const load = loadFor(source, options);
  return new Texture({ source: await loadSource(load), label: load.url });
}

/**
 * Lets `Assets` load the URL of a baked file. Every other file goes where it went before.
 *
 * @example
 * register();
 * const texture = await Assets.load(hero.url);
 */
export function register(): void {
  extensions.add(parser);
}
