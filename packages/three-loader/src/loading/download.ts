import { ByteSource, joinChunks, withDownload } from '@mipwright/core/internal';
import { Cache } from 'three';
import { withOwnBuffer } from '../work/pool.js';
import { breathe } from './breathe.js';

const CACHED_CHUNK_BYTES = 1 << 20;

/** A file as it arrives. */
export interface Download {
  source: ByteSource;
  /** A copy of all that has arrived, unless `stopRecording` came first. */
  recorded(): Uint8Array;
  stopRecording(): void;
}

export interface Request {
  url: string;
  init: RequestInit;
  onProgress: ((event: ProgressEvent) => void) | undefined;
}

function progressEvent(loaded: number, { headers }: Response): ProgressEvent {
  // The length of a compressed response says nothing of the bytes that we see.
  const total = Number(
    headers.get('X-File-Size') ??
      (headers.has('Content-Encoding') ? 0 : headers.get('Content-Length')),
  );
  const lengthComputable = total >= loaded;
  return new ProgressEvent('progress', {
    lengthComputable,
    loaded,
    total: lengthComputable ? total : 0,
  });
}

/** Chunks are handed to workers for good, so the cache gives out copies. */
function fromCache(file: Uint8Array): Download {
  let at = 0;
  const source = new ByteSource(async () => {
    await breathe();
    at += CACHED_CHUNK_BYTES;
    return at - CACHED_CHUNK_BYTES < file.length
      ? file.slice(at - CACHED_CHUNK_BYTES, at)
      : undefined;
  });
  return { source, recorded: () => file.slice(), stopRecording() {} };
}

/**
 * Runs `read` on a file from Three's Cache or the network. FileLoader cannot serve here, since it
 * neither streams nor stops early. `read` says whether it went to the end, so that the file can be
 * cached.
 */
export async function download(
  { url, init, onProgress }: Request,
  read: (file: Download) => Promise<boolean>,
): Promise<void> {
  const cacheKey = `file:${url}`;
  const cached: unknown = Cache.get(cacheKey);
  if (cached instanceof ArrayBuffer) {
    await read(fromCache(new Uint8Array(cached)));
    return;
  }

  const caches = Cache.enabled;
  let chunks: Uint8Array[] | undefined = [];
  let loaded = 0;
  const onChunk = async (chunk: Uint8Array, response: Response) => {
    chunks?.push(chunk.slice());
    loaded += chunk.length;
    onProgress?.(progressEvent(loaded, response));
    await breathe();
    // Copying now, bit by bit, spares one long copy when a worker takes the chunks.
    return withOwnBuffer(chunk);
  };
  const recorded = () => joinChunks([...(chunks ?? []), new Uint8Array(0)]);
  const stopRecording = () => {
    if (!caches) chunks = undefined;
  };
  const isWhole = await withDownload(url, { init, onChunk }, (source) =>
    read({ source, recorded, stopRecording }),
  );
  if (isWhole && caches) Cache.add(cacheKey, recorded().buffer);
}
