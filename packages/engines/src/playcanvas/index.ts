import { MipmapError } from '@mipwright/core';
import type { LoadChainOptions } from '@mipwright/core/runtime';
import type { AppBase, Texture } from 'playcanvas';
import { loadLevels } from '../load-levels.js';
import { loadFor, type Source } from '../options.js';
import { BakedParser } from './parser.js';
import { createTexture, deviceOf } from './texture.js';

function checkApp(app: AppBase, call: string): void {
  if (app?.graphicsDevice && app.loader) return;
  throw new MipmapError(
    'invalid-option',
    `Expected a PlayCanvas application that is set up and not destroyed: ${call}.`,
  );
}

/**
 * Loads an image or a baked file as a texture with our levels. No asset holds it: free it with
 * `destroy()`.
 *
 * @example
 * material.diffuseMap = await loadTexture('/leaf.png', app, { preset: 'cutout' });
 */
export async function loadTexture(
  source: Source,
  app: AppBase,
  options?: LoadChainOptions,
): Promise<Texture> {
  checkApp(app, 'loadTexture(source, app, options)');
  const load = loadFor(source, options);
  const chain = await loadLevels(load, deviceOf(app.graphicsDevice));
  if (!app.graphicsDevice) {
    throw new MipmapError('aborted', `${load.url}: The application was destroyed.`);
  }
  return createTexture(app.graphicsDevice, chain, load);
}

/**
 * Lets this application's `texture` assets have the URL of a baked file. Every other file goes
 * where it went before.
 *
 * @example
 * register(app);
 * app.assets.loadFromUrl(leaf.url, 'texture', (error, asset) => {});
 */
export function register(app: AppBase): void {
  checkApp(app, 'register(app)');
  const handler = app.loader.getHandler('texture');
  if (!handler) {
    throw new MipmapError(
      'invalid-option',
      "The application loads no textures. Add TextureHandler to its options' resourceHandlers.",
    );
  }
  if (handler.parsers.some((parser) => parser instanceof BakedParser)) return;
  handler.addParser(new BakedParser(handler));
}
