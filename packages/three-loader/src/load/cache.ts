// Three's Cache, used as its FileLoader does.
import { Cache } from 'three';

/** A KTX2Loader transfers the cached buffer to its worker, which leaves it empty. */
function cachedBuffer(url: string): ArrayBuffer | undefined {
  const cached: unknown = Cache.get(`file:${url}`);
  return cached instanceof ArrayBuffer && cached.byteLength > 0 ? cached : undefined;
}

/** Loads that overlap get one copy, since they share their work by its buffer. */
const cachedCopies = new WeakMap<ArrayBuffer, WeakRef<ArrayBuffer>>();

/** Files that `useMipmapTexture.preload` has downloaded, for the load that is starting. */
export const preloaded = new Map<string, ArrayBuffer>();

/** A copy, since the transfer may come while we read. */
export function fromCache(url: string): Uint8Array<ArrayBuffer> | undefined {
  const cached = preloaded.get(url) ?? cachedBuffer(url);
  if (!cached) return undefined;
  const copy = cachedCopies.get(cached)?.deref() ?? cached.slice(0);
  cachedCopies.set(cached, new WeakRef(copy));
  return new Uint8Array(copy);
}

export function addToCache(url: string, copyBytes: () => Uint8Array): void {
  if (Cache.enabled && !cachedBuffer(url)) Cache.add(`file:${url}`, copyBytes().buffer);
}
