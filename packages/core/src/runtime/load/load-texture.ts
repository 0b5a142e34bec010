// What `loadChain` and every engine's adapter are made of.
import { type ByteSource, copyChunks } from '../../byte-source.js';
import { type Header, isOurs } from '../../containers/header.js';
import { MipmapError, messageOf } from '../../errors.js';
import type { Compression } from '../../gpu/compression.js';
import type { Device } from '../../gpu/device.js';
import type { Upload } from '../../gpu/plan-upload.js';
import { isUnreadable } from '../../image-files/browser/canvas-readback.js';
import { SVG_IS_BLOCKED } from '../../image-files/browser/decode-svg.js';
import type { MipmapOptions } from '../../options/schema.js';
import { sizeSettings } from '../../options/settings.js';
import { recordedUsage } from '../../usage/recorded.js';
import { resolveUsage, type Usage } from '../../usage/usage.js';
import { warnOnce } from '../../warnings.js';
import { untilAborted, withOwnSignal } from '../abort.js';
import { requestByElements } from '../fallbacks/elements.js';
import { chainOfPictures } from '../fallbacks/hidden-pixels.js';
import { wasRefused } from '../fetch/download.js';
import { downloadExtraFiles, type ExtraFiles, normalMapUrl } from '../fetch/extra-files.js';
import { type SharedFile, withFile } from '../fetch/shared-file.js';
import type { Task } from '../tasks.js';
import type { Destination, TextureRequest } from '../texture-request.js';
import { dispatch, expectTask } from '../workers/dispatch.js';
import { compiledEncoders } from '../workers/encoders.js';
import { type Reader, type Reading, readChain } from './read-chain.js';
import { transcodeFile } from './transcode.js';

/** A texture's files, kept so that its levels can be made again with no request. */
export interface TextureHandle {
  url: string;
  rebuild(changes?: Partial<Device> & { slot?: Usage }, signal?: AbortSignal): Promise<LoadedFile>;
}

export interface LoadedFile extends Reading {
  /** A copy of the file, as far as it was read. */
  copyBytes(): Uint8Array<ArrayBuffer>;
  extraFiles: ExtraFiles | undefined;
  keepHandle(): TextureHandle;
}

/** Compression keeps an image's size, unless the caller has chosen how to resize it. */
export function imageOptionsFor(options: MipmapOptions, compress: Compression | undefined) {
  const stretches = Boolean(compress) && !options.resize && sizeSettings(options).resize !== 'none';
  return { options: stretches ? { ...options, resize: 'none' as const } : options, stretches };
}

function uploadFor(
  { options, compress }: TextureRequest,
  to: Destination,
  header?: Header,
): Upload {
  const usage = resolveUsage(options, to.slot, header && recordedUsage(header));
  // Stored levels do not say whether their alpha is opacity, so all their colour must be kept.
  const isUnknown = header && usage.isAssumed;
  const { stretches } = imageOptionsFor(options, compress);
  return {
    usage: isUnknown ? { ...usage, hasOpacity: false } : usage,
    device: to.device,
    limit: { maxSize: options.maxSize, compress, stretches },
  };
}

/** Equal for tasks of one file that give the same levels. */
function sharingKey(task: Task, layerUrls: string[] | undefined): string {
  if (task.step !== 'decode-levels') {
    return JSON.stringify({ ...task, chunks: undefined, extraFiles: undefined, layerUrls });
  }
  // Stored levels are the same whatever they are for, unless they get a Z or are compressed.
  const { header, indices, upload } = task;
  const usage = header.info.format === 'rg' || upload.limit.compress ? upload.usage : undefined;
  return JSON.stringify([indices, { ...upload, usage }]);
}

/** A function of its own, so that the handle keeps none of the first load's callbacks alive. */
function handleOf(
  { signal, onProgress, onLevel, destination, fetchOptions, ...request }: TextureRequest,
  before: Destination,
): TextureHandle {
  return {
    url: request.url,
    rebuild({ slot = before.slot, ...changes } = {}, until) {
      const device = { ...before.device, ...changes };
      const destination = () => ({ device, slot });
      return loadTexture({ ...request, signal: until, sharesLevels: false, destination });
    },
  };
}

async function readFile(
  request: TextureRequest,
  source: ByteSource,
  file: SharedFile,
): Promise<LoadedFile> {
  const { url, options, layerUrls = [], ignoreProfile = false, signal, transcoder } = request;
  const normalUrl = normalMapUrl(options);
  let { extraFiles } = request;
  let destination!: Destination;
  let upload: Upload | undefined;
  let isBaked = false;
  const reader: Reader = {
    url,
    signal,
    onLevel: request.onLevel,
    async imageTask() {
      expectTask(request);
      if (layerUrls.length > 0 || normalUrl !== undefined) {
        extraFiles ??= await downloadExtraFiles(layerUrls, options, request);
      }
      // A URL object cannot be sent to a worker.
      const normalMap = normalUrl ?? options.normalMap;
      const built = imageOptionsFor({ ...options, normalMap }, request.compress);
      const name = /^(data|blob):/i.test(url) ? 'An image' : url;
      return { step: 'build-image', name, options: built.options, ignoreProfile, extraFiles };
    },
    async upload(header) {
      if (header && layerUrls.length > 0) {
        throw new MipmapError(
          'invalid-option',
          'A list is for plain images, and this is a baked file. Bake the images as one file.',
        );
      }
      if (header) expectTask(request, header);
      destination = await request.destination(header?.info);
      isBaked = header !== undefined;
      upload = uploadFor(request, destination, header);
      return upload;
    },
    async run(task) {
      const hasNormalPixels = options.normalMap !== undefined && normalUrl === undefined;
      if (!request.sharesLevels || hasNormalPixels) return dispatch(task, request, signal);
      const start = (shared: AbortSignal) => dispatch(task, request, shared);
      const chain = await file.share(sharingKey(task, layerUrls), signal, start);
      return { ...chain, usage: task.upload.usage };
    },
    transcode:
      transcoder &&
      ((header, upload) => {
        const transcode = transcoder(header.formatName ?? header.coding);
        // Other tools may flip a file without saying so, so theirs is taken as it is unless asked.
        const isOrderKnown = isOurs(header) || options.flipY !== undefined;
        const device = isOrderKnown ? upload.device : { ...upload.device, flipY: undefined };
        const front = { source, received: file.chunks };
        return transcodeFile(front, header, { ...upload, device }, transcode);
      }),
  };
  const reading = await readChain(source, reader).catch(async (error): Promise<Reading> => {
    const takesPictures = upload?.device.takesPictures && options.layout !== 'array';
    if (!upload || !takesPictures || !isUnreadable(error)) throw error;
    await source.takeRest();
    const sources = request.elements ?? [copyChunks(file.chunks), ...(extraFiles?.layers ?? [])];
    const chain = await chainOfPictures(sources, options, upload);
    const fullSide = Math.max(chain.sourceWidth, chain.sourceHeight);
    return { chain, upload, isBaked, fullSide, isWhole: !isBaked };
  });
  const copyBytes = () => {
    const bytes = copyChunks(file.chunks);
    // Another load of the file may have read further than this one.
    return reading.isWhole ? bytes : bytes.slice(0, source.position);
  };
  const keepHandle = () => handleOf({ ...request, bytes: copyBytes(), extraFiles }, destination);
  const isWhole = reading.isWhole && !request.elements;
  return { ...reading, isWhole, extraFiles, copyBytes, keepHandle };
}

function openAndRead(request: TextureRequest): Promise<LoadedFile> {
  return withFile(request, (source, file) => readFile(request, source, file));
}

/** The stock loaders use an <img>, which a page may allow where it allows nothing else. */
async function retryByElements(request: TextureRequest, error: unknown): Promise<LoadedFile> {
  const mayWork = wasRefused(error) || messageOf(error).includes(SVG_IS_BLOCKED);
  const retry = mayWork && (await untilAborted(requestByElements(request), request.signal));
  if (!retry) throw error;
  warnOnce(
    'elements',
    `${messageOf(error)} Meanwhile images are loaded through <img>, and built on the page.`,
  );
  return openAndRead(retry);
}

/** Downloads an image or a baked file, and makes its chain in the shared workers. */
export function loadTexture(given: TextureRequest): Promise<LoadedFile> {
  if (given.compress) {
    // So that both get ready while the file downloads.
    compiledEncoders();
    expectTask(given);
  }
  return withOwnSignal([given.signal, given.fetchOptions?.signal], (signal) => {
    const request = { ...given, signal };
    return openAndRead(request).catch((error) => retryByElements(request, error));
  });
}
