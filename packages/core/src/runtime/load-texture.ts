// What `loadChain` and every engine's adapter are made of.
import { copyChunks } from '../containers/byte-source.js';
import { CODINGS } from '../containers/codings.js';
import { isBuiltFromSource, isOurs } from '../containers/header.js';
import { identify, SNIFFED_BYTES } from '../image-files/identify.js';
import type { ImageDecoder } from '../image-files/open-image-file.js';
import type { MipmapOptions } from '../options/schema.js';
import type { MipChain } from '../types.js';
import type { Target } from './adapt-chain.js';
import { runInPool } from './pool.js';
import { type BlockFile, readBlockFile } from './read-blocks.js';
import { type Reader, type Reading, readChain, refuseBlocks } from './read-chain.js';
import { type FileRequest, withFile } from './shared-file.js';
import { runTask, type Task } from './tasks.js';
import { yieldToPage } from './yield-to-page.js';

export interface TextureRequest<Transcoded = never> extends FileRequest {
  /** For a plain image. `target` has the last word on `maxSize` and `flipY`. */
  options: MipmapOptions;
  ignoreProfile?: boolean;
  worker?: boolean;
  createWorker?(): Worker;
  decodeImage?: ImageDecoder;
  /**
   * Asked once the file has said what it is, so that a renderer may be given after the load starts.
   */
  target(): Target | Promise<Target>;
  onLevel?(chainSoFar: MipChain): void;
  /** Loads of one file at one time, with the same options, get the very same levels. */
  sharesLevels?: boolean;
  /** For a file of compressed blocks: gives the engine's transcoder, or throws if it has none. */
  transcoder?(formatName: string): (file: BlockFile) => Promise<Transcoded>;
}

export interface LoadedFile<Transcoded> extends Reading<Transcoded> {
  /** A copy of as much of the file as has arrived. */
  copyBytes(): Uint8Array<ArrayBuffer>;
}

/** Levels this small are shown first by a progressive load, so they do not queue for a worker. */
const MOST_TEXELS_ON_THE_PAGE = 32 * 32;

function staysOnThePage(task: Task, { worker, decodeImage }: TextureRequest<unknown>): boolean {
  if (worker === false) return true;
  // A function cannot be sent to a worker, and only a document can draw SVG.
  if (task.step === 'build-image') {
    const start = task.chunks
      .slice(0, SNIFFED_BYTES)
      .map((chunk) => chunk.subarray(0, SNIFFED_BYTES));
    return decodeImage !== undefined || identify(copyChunks(start)) === 'svg';
  }
  const { header, index } = task;
  if (CODINGS[header.coding].needsImageDecoder || isBuiltFromSource(header, index)) {
    return decodeImage !== undefined;
  }
  const { width, height, depth } = header.levels[index];
  return width * height * depth <= MOST_TEXELS_ON_THE_PAGE;
}

async function run(
  task: Task,
  request: TextureRequest<unknown>,
  signal?: AbortSignal,
): Promise<MipChain> {
  await yieldToPage();
  return staysOnThePage(task, request)
    ? runTask(task, request.decodeImage)
    : runInPool(task, signal, request.createWorker);
}

/** Downloads an image or a baked file, and makes its chain in the shared workers. */
export function loadTexture<Transcoded = never>(
  request: TextureRequest<Transcoded>,
): Promise<LoadedFile<Transcoded>> {
  const { options, ignoreProfile = false, target, signal, onLevel, transcoder } = request;
  return withFile(request, async (source, file) => {
    const reader: Reader<Transcoded> = {
      url: request.url,
      images: { options, ignoreProfile },
      target,
      signal,
      onLevel,
      run(task) {
        if (!request.sharesLevels) return run(task, request, signal);
        const name = JSON.stringify({ ...task, chunks: undefined, header: undefined });
        return file.share(name, signal, (shared) => run(task, request, shared));
      },
      async readBlocks(_, header, wanted) {
        if (!transcoder) return refuseBlocks(source, header);
        const transcode = transcoder(header.formatName ?? header.coding);
        // Other tools may flip a file without saying so, so theirs is taken as it is unless asked.
        const flipY = isOurs(header) || options.flipY !== undefined ? wanted.flipY : undefined;
        return transcode(await readBlockFile(source, header, { ...wanted, flipY }, file.chunks));
      },
    };
    return { ...(await readChain(source, reader)), copyBytes: () => copyChunks(file.chunks) };
  });
}
