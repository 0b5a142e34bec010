// Loads of one file at one time make one request, and may share the work on it too.

import { ByteSource } from '../../byte-source.js';
import { abortError } from '../../errors.js';
import type { GpuChain } from '../../gpu/gpu-chain.js';
import { untilAborted } from '../abort.js';
import { yieldToPage } from '../yield-to-page.js';
import { type ChunkStream, download } from './download.js';

/** Where a file comes from. */
export interface FileRequest {
  url: string;
  fetchOptions?: RequestInit;
  /** The file, or as much of it as will be read, if the caller already holds it. */
  bytes?: Uint8Array;
  signal?: AbortSignal;
  /** `total` is 0 if unknown. */
  onProgress?(loaded: number, total: number): void;
}

interface SharedWork {
  chain: Promise<GpuChain>;
  controller: AbortController;
  users: number;
}

const CHUNK_BYTES = 1 << 20;
const openFiles = new Map<unknown, SharedFile>();

function streamOf(bytes: Uint8Array): ChunkStream {
  let at = 0;
  const next = async () => {
    const chunk = bytes.subarray(at, at + CHUNK_BYTES);
    at += chunk.length;
    return chunk.length > 0 ? chunk : undefined;
  };
  return { next, cancel() {}, total: bytes.length };
}

/** Equal for requests that must get the same answer. */
function keyOf({ url, bytes, fetchOptions = {} }: FileRequest): unknown {
  if (bytes) return bytes.byteLength === bytes.buffer.byteLength ? bytes.buffer : bytes;
  if (fetchOptions.body) return Symbol();
  const headers = [...new Headers(fetchOptions.headers)];
  return JSON.stringify([
    url,
    { ...fetchOptions, headers, signal: undefined, priority: undefined },
  ]);
}

export class SharedFile {
  /** All that has arrived, for the loads that join late. Nothing may change or transfer these. */
  readonly chunks: Uint8Array[] = [];
  private readonly work = new Map<string, SharedWork>();
  private nextChunk: Promise<void> | undefined;
  private hasEnded = false;
  private readers = 0;

  constructor(
    private readonly key: unknown,
    private readonly stream: ChunkStream,
  ) {}

  /** A source of its own for one load. The download ends when every source has stopped. */
  open({ signal, onProgress }: FileRequest): ByteSource {
    let index = 0;
    let loaded = 0;
    let isStopped = false;
    const pull = async () => {
      const chunk = await untilAborted(this.chunkAt(index++), signal);
      if (!chunk) return undefined;
      loaded += chunk.length;
      onProgress?.(loaded, this.stream.total >= loaded ? this.stream.total : 0);
      await yieldToPage();
      return chunk;
    };
    this.readers++;
    return new ByteSource(pull, () => {
      if (!isStopped && --this.readers === 0) this.close();
      isStopped = true;
    });
  }

  /** Starts the work of this name, or joins it. It is aborted once all who wait for it are. */
  share(
    name: string,
    signal: AbortSignal | undefined,
    start: (signal: AbortSignal) => Promise<GpuChain>,
  ): Promise<GpuChain> {
    const controller = new AbortController();
    const work = this.work.get(name) ?? { chain: start(controller.signal), controller, users: 0 };
    this.work.set(name, work);
    work.users++;
    return untilAborted(work.chain, signal).catch((error) => {
      if (--work.users === 0) {
        this.work.delete(name);
        work.controller.abort();
      }
      throw error;
    });
  }

  private async chunkAt(index: number): Promise<Uint8Array | undefined> {
    while (index >= this.chunks.length && !this.hasEnded) {
      this.nextChunk ??= this.receive();
      await this.nextChunk;
    }
    return this.chunks[index];
  }

  private async receive(): Promise<void> {
    const chunk = await this.stream.next().catch((error) => {
      // A load that tries again must make a request of its own.
      this.close();
      throw error;
    });
    if (chunk) this.chunks.push(chunk);
    else this.hasEnded = true;
    this.nextChunk = undefined;
  }

  private close(): void {
    if (openFiles.get(this.key) === this) openFiles.delete(this.key);
    this.stream.cancel();
  }
}

/** Runs `read` on a file, which is requested unless another load is reading it just now. */
export async function withFile<T>(
  request: FileRequest,
  read: (source: ByteSource, file: SharedFile) => Promise<T>,
): Promise<T> {
  const { url, bytes, fetchOptions = {}, signal } = request;
  if (signal?.aborted) throw abortError(signal);
  const key = keyOf(request);
  const file =
    openFiles.get(key) ??
    new SharedFile(key, bytes ? streamOf(bytes) : download(url, fetchOptions));
  openFiles.set(key, file);
  const source = file.open(request);
  try {
    // Not every step can be interrupted, but the caller need not wait for it.
    return await untilAborted(read(source, file), signal);
  } finally {
    source.stop();
  }
}
