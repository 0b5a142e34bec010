import { MipmapError } from '@mipwright/core';
import { type AppBase, type Texture, version } from 'playcanvas';
import { loadLevels } from '../load-levels.js';
import {
  loadFor,
  type MemoryOptions,
  parseMemoryOptions,
  type Source,
  type TextureOptions,
} from '../options.js';
import { checkVersion } from '../version.js';
import { keepSourceSizeInPackedSheets } from './atlas.js';
import { BakedParser } from './parser.js';
import { createTexture, deviceOf } from './texture.js';

function checkApp(app: AppBase, call: string): void {
  checkVersion('PlayCanvas', version, '2.21');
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
  options?: TextureOptions,
): Promise<Texture> {
  checkApp(app, 'loadTexture(source, app, options)');
  const load = loadFor(source, options);
  const levels = await loadLevels(load, deviceOf(app.graphicsDevice));
  if (!app.graphicsDevice) {
    throw new MipmapError('aborted', `${load.url}: The application was destroyed.`);
  }
  return createTexture(app.graphicsDevice, levels, load.options);
}

/**
 * Lets this application's `texture` assets have the URL of a baked file. Every other file goes
 * where it went before. A later call's options replace these.
 *
 * @example
 * register(app, { compress: true });
 * app.assets.loadFromUrl(leaf.url, 'texture', (error, asset) => {});
 */
export function register(app: AppBase, options?: MemoryOptions): void {
  checkApp(app, 'register(app)');
  const handler = app.loader.getHandler('texture');
  if (!handler) {
    throw new MipmapError(
      'invalid-option',
      "The application loads no textures. Add TextureHandler to its options' resourceHandlers.",
    );
  }
  const known = handler.parsers.find((each) => each instanceof BakedParser) as
    | BakedParser
    | undefined;
  const parser = known ?? new BakedParser(handler);
  if (options !== undefined) parser.memory = parseMemoryOptions(options);
  if (known) return;
  handler.addParser(parser);
  keepSourceSizeInPackedSheets(app);
}
