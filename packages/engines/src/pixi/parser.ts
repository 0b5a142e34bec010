import { MipmapError } from '@mipwright/core';
import {
  createTexture,
  DOMAdapter,
  ExtensionType,
  type Loader,
  type LoaderParser,
  LoaderParserPriority,
  type ResolvedAsset,
  type Texture,
  warn,
} from 'pixi.js';
import { bakedExtension, CLAIM_BYTES, isForTheEngine } from '../claim.js';
import { loadOfBytes, type MemoryOptions, parseMemoryOptions } from '../options.js';
import { loadSource } from './load-source.js';

/** The parsers that loaded the files which we passed on, by what they gave. */
const loadedBy = new WeakMap<object, LoaderParser>();

/** The file, or nothing if its start shows that it is another parser's. */
async function download(url: string): Promise<Uint8Array | undefined> {
  const response = await DOMAdapter.get().fetch(url);
  if (!response.ok) {
    throw new MipmapError(
      response.status === 404 ? 'not-found' : 'network',
      `The server answered ${response.status}. Check the URL, and that the file is deployed.`,
    );
  }
  const reader = response.clone().body?.getReader();
  const start: number[] = [];
  while (reader && start.length < CLAIM_BYTES) {
    const { value } = await reader.read();
    if (!value) break;
    start.push(...value.subarray(0, CLAIM_BYTES));
  }
  reader?.cancel().catch(() => {});
  if (!isForTheEngine(Uint8Array.from(start))) return new Uint8Array(await response.arrayBuffer());
  response.body?.cancel().catch(() => {});
  return undefined;
}

async function passOn(url: string, asset?: ResolvedAsset, loader?: Loader): Promise<unknown> {
  const other = loader?.parsers.find(
    (each) => each !== parser && each.load && each.test?.(url, asset, loader),
  );
  if (!other) {
    // As Assets answers for a file that no parser takes.
    warn(`[Assets] ${url} could not be loaded: it needs Pixi's parser. Import 'pixi.js/ktx2'.`);
    return null;
  }
  const loaded = await other.load?.(url, asset, loader);
  if (loaded instanceof Object) loadedBy.set(loaded, other);
  return loaded;
}

export const parser: LoaderParser & { defaults: MemoryOptions } = {
  defaults: {},
  id: 'mipwright',
  name: 'mipwright',
  extension: {
    type: ExtensionType.LoadParser,
    name: 'mipwright',
    // Ahead of Pixi's own KTX2 parser.
    priority: LoaderParserPriority.High + 1,
  },

  test: (url) => bakedExtension(url) !== undefined,

  async load(url, asset, loader) {
    const { compress, keepPixels, maxSize, ...given } = asset?.data ?? {};
    const memory = { ...parser.defaults, ...parseMemoryOptions({ compress, keepPixels, maxSize }) };
    const bytes = await download(url);
    if (!bytes) return passOn(url, asset, loader);
    const source = await loadSource(loadOfBytes(url, bytes, memory), given);
    return createTexture(source, loader as Loader, url);
  },

  async unload(loaded: Texture | null, asset, loader) {
    const other = loaded && loadedBy.get(loaded);
    if (other) await other.unload?.(loaded, asset, loader);
    else loaded?.destroy(true);
  },
};
