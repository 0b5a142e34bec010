// What `loadChain` and every engine's adapter are made of.

import { copyChunks } from '../../byte-source.js';
import type { ChainInfo } from '../../chain.js';
import { CODINGS } from '../../containers/codings.js';
import { isBuiltFromSource, isOurs } from '../../containers/header.js';
import { MipmapError } from '../../errors.js';
import { identify, SNIFFED_BYTES } from '../../image-files/identify.js';
import type { ImageDecoder } from '../../image-files/open-image-file.js';
import type { MipmapOptions } from '../../options/schema.js';
import type { MipChain } from '../../types.js';
import type { Target } from '../adapt-chain.js';
import { downloadCompanions, normalMapUrl } from '../fetch/extra-files.js';
import { type FileRequest, withFile } from '../fetch/shared-file.js';
import { holdsNormals } from '../rg-normals.js';
import { type Companions, runTask, type Task } from '../tasks.js';
import { runInPool } from '../workers/pool.js';
import { yieldToPage } from '../yield-to-page.js';
import { type BlockFile, readBlockFile } from './cut-for-transcoder.js';
import { type Reader, type Reading, readChain, refuseBlocks } from './read-chain.js';

export interface TextureRequest<Transcoded = never> extends FileRequest {
  /** For a plain image. `target` has the last word on `maxSize` and `flipY`. */
  options: MipmapOptions;
  ignoreProfile?: boolean;
  /** The images of the layers after the first, which is at `url`. */
  layerUrls?: string[];
  /** Those files and the normal map's, if the caller already holds them. */
  companions?: Companions;
  worker?: boolean;
  createWorker?(): Worker;
  decodeImage?: ImageDecoder;
  /**
   * Asked once the file has said what it is, so that a renderer may be given after the load starts.
   * A plain image has no `baked` description.
   */
  target(baked?: ChainInfo): Target | Promise<Target>;
  onLevel?(chainSoFar: MipChain): void;
  /** Loads of one file at one time, with the same options, get the very same levels. */
  sharesLevels?: boolean;
  /** For a file of compressed blocks: gives the engine's transcoder, or throws if it has none. */
  transcoder?(formatName: string): (file: BlockFile) => Promise<Transcoded>;
}

export interface LoadedFile<Transcoded> extends Reading<Transcoded> {
  /** A copy of as much of the file as has arrived. */
  copyBytes(): Uint8Array<ArrayBuffer>;
  companions: Companions | undefined;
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
    const { layers = [], normalMap } = task.companions ?? {};
    const isSvg = (file?: Uint8Array) => file !== undefined && identify(file) === 'svg';
    return decodeImage !== undefined || [copyChunks(start), ...layers, normalMap].some(isSvg);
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
  const { options, layerUrls = [], ignoreProfile = false, signal, onLevel, transcoder } = request;
  const normalUrl = normalMapUrl(options);
  const needsCompanions = layerUrls.length > 0 || normalUrl !== undefined;
  let { companions } = request;
  return withFile(request, async (source, file) => {
    const reader: Reader<Transcoded> = {
      url: request.url,
      signal,
      onLevel,
      async images() {
        if (needsCompanions) companions ??= await downloadCompanions(layerUrls, options, request);
        // A URL object cannot be sent to a worker.
        const normalMap = normalUrl ?? options.normalMap;
        return { options: { ...options, normalMap }, ignoreProfile, companions };
      },
      async target(baked) {
        if (baked && layerUrls.length > 0) {
          throw new MipmapError(
            'invalid-option',
            'A list is for plain images, and this is a baked file. Bake the images as one file.',
          );
        }
        const target = await request.target(baked);
        // Loads of any other baked file share their levels whatever their presets.
        if (baked && baked.format !== 'rg') return target;
        return { normal: holdsNormals(options), ...target };
      },
      run(task) {
        const holdsPixels = options.normalMap !== undefined && normalUrl === undefined;
        if (!request.sharesLevels || holdsPixels) return run(task, request, signal);
        const bulk = { chunks: undefined, header: undefined, companions: undefined };
        const name = JSON.stringify({ ...task, ...bulk, layerUrls });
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
    const reading = await readChain(source, reader);
    return { ...reading, companions, copyBytes: () => copyChunks(file.chunks) };
  });
}
