import { messageOf } from '@mipwright/core/internal';
import type { Asset, GraphicsDevice, ResourceHandler, Texture } from 'playcanvas';
import { bakedExtension, isForTheEngine } from '../claim.js';
import type { Levels } from '../levels.js';
import { loadLevels } from '../load-levels.js';
import { loadOfBytes, type MemoryOptions } from '../options.js';
import { type AssetSettings, createTexture, deviceOf } from './texture.js';

type Parser = ResourceHandler['parsers'][number];
type Context = Parameters<Parser['canParse']>[0];
type Url = Parameters<Parser['load']>[0];
type Callback = Parameters<Parser['load']>[1];
/** The texture handler calls `open` with other arguments than its type says. */
type Open = (url: string, data: object, device: GraphicsDevice, given?: AssetSettings) => Texture;

/** Takes baked files, and passes any other KTX2 to the parser that would have had it. */
export class BakedParser {
  memory: MemoryOptions = {};
  readonly #handler: ResourceHandler;
  readonly #loadedBy = new WeakMap<object, Parser>();
  /** The handler asks `canParse` just before it calls `load`, which gets no context. */
  #context!: Context;

  constructor(handler: ResourceHandler) {
    this.#handler = handler;
  }

  canParse(context: Context): boolean {
    this.#context = context;
    return bakedExtension(context.url ?? '') !== undefined;
  }

  load(url: Url, callback: Callback, asset?: Asset): void {
    const context = this.#context;
    const device = deviceOf(this.#handler.app.graphicsDevice);
    const onFile: Callback = (error, file: ArrayBuffer) => {
      if (error) return callback(error);
      const bytes = new Uint8Array(file);
      if (isForTheEngine(bytes)) return this.#passOn(url, file, context, callback);
      loadLevels(loadOfBytes(context.url ?? '', bytes, this.memory), device).then(
        (levels) => callback(null, levels),
        (refusal) => callback(messageOf(refusal)),
      );
    };
    this.#handler.fetch(url, 'arraybuffer', onFile, asset);
  }

  open(url: string, data: object, ...rest: unknown[]): Texture {
    const [device, given] = rest as [GraphicsDevice, AssetSettings];
    const other = this.#loadedBy.get(data);
    if (other) return (other.open as unknown as Open).call(other, url, data, device, given);
    return createTexture(device, data as Levels, {}, given);
  }

  #passOn(url: Url, contents: ArrayBuffer, context: Context, callback: Callback): void {
    const { asset } = context;
    const other = this.#handler.parsers.findLast((each) => each !== this && each.canParse(context));
    if (!other) {
      callback(`No parser found for resource: ${context.url}`);
      return;
    }
    // An asset that holds its contents is not downloaded again.
    const file = (asset?.file ?? {}) as { contents?: unknown };
    const before = file.contents;
    file.contents = contents;
    const onLoad: Callback = (error, data) => {
      file.contents = before;
      if (data instanceof Object) this.#loadedBy.set(data, other);
      callback(error, data);
    };
    other.load(url, onLoad, asset);
  }
}
