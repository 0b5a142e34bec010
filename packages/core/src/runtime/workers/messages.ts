import type { GpuChain } from '../../gpu/gpu-chain.js';
import type { ImageDecoder } from '../../image-files/open-image-file.js';
import type { Warning } from '../../warnings.js';

/**
 * An app may serve a copy of the worker file from another release. Raise this when tasks change.
 */
export const GREETING = 'mipwright worker, protocol 3';

/** The code of a worker whose text a build tool has made to depend on the page's own helpers. */
export const BROKEN_WORKER = 'broken-worker';

/** `code` is a `MipmapError`'s; any other error has none. */
export type Outcome = { chain: GpuChain } | { code: string | undefined; message: string };

/** Comes between tasks, and gets no reply. */
export interface HelpRequest {
  /** Leads to a worker that has a large chain to encode. */
  toHelp: MessagePort;
  encoders: WebAssembly.Module;
}

/** A worker may send these during a task. The page answers on the port. */
export interface DecodeRequest {
  toDecode: Parameters<ImageDecoder>;
  port: MessagePort;
}

/** A worker sends its greeting once it runs, and then this for each task. */
export type Reply = Outcome & { warnings: Warning[] };
