import type { MipChain } from '../types.js';

/** What a worker says: once that it runs, and then one answer to each task. */
export type Reply = 'ready' | { chain: MipChain } | { code: string; message: string };
