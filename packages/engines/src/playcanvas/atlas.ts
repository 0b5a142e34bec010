// An atlas's frames are in the pixels of its source image, and PlayCanvas divides them by the size
// of its texture. That is level 0's, which the upload needs. So an atlas gets a view of a resized
// texture, which measures what the source does.
import { type AppBase, type Texture, TextureAtlas } from 'playcanvas';
import type { Levels } from '../levels.js';
import { warnIfSheetIsResampled } from '../warnings.js';

const resized = new WeakMap<Texture, Levels>();
let isWatchingAtlases = false;

function asSheet(texture: Texture): Texture {
  const levels = resized.get(texture);
  if (!levels) return texture;
  warnIfSheetIsResampled(levels);
  return new Proxy(texture, {
    get(target, key) {
      if (key === 'width') return levels.outline.sourceWidth;
      if (key === 'height') return levels.outline.sourceHeight;
      const value = Reflect.get(target, key);
      return typeof value === 'function' && key !== 'constructor' ? value.bind(target) : value;
    },
    set: (target, key, value) => Reflect.set(target, key, value),
  });
}

function watchAtlases(): void {
  if (isWatchingAtlases) return;
  isWatchingAtlases = true;
  const property = Object.getOwnPropertyDescriptor(TextureAtlas.prototype, 'texture');
  Object.defineProperty(TextureAtlas.prototype, 'texture', {
    ...property,
    set(texture: Texture) {
      property?.set?.call(this, asSheet(texture));
    },
  });
}

export function keepSourceSizeInAtlases(texture: Texture, levels: Levels): void {
  const { width, height, sourceWidth, sourceHeight } = levels.outline;
  if (width === sourceWidth && height === sourceHeight) return;
  resized.set(texture, levels);
  watchAtlases();
}

type OnImage = (error: unknown, texture: Texture) => void;

/** A packed JSON sheet with no `meta.size` is measured by its texture, before any atlas has that. */
export function keepSourceSizeInPackedSheets(app: AppBase): void {
  const handler = app.loader.getHandler('textureatlas') as
    | { _loadImage?(url: string, asset: unknown, onImage: OnImage): void }
    | undefined;
  const loadImage = handler?._loadImage?.bind(handler);
  if (!handler || !loadImage) return;
  handler._loadImage = (url, asset, onImage) =>
    loadImage(url, asset, (error, texture) => onImage(error, asSheet(texture)));
}
