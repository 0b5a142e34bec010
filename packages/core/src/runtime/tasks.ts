// The heavy steps, as plain data in and out, so that they run alike in a worker and on the page.
import type { BaseResizer } from '../build.js';
import { ByteSource, joinChunks } from '../byte-source.js';
import { buildFromSmallest, chainOf } from '../chain.js';
import { CODINGS } from '../containers/codings.js';
import { checkStoredLevel, type Header, isBuiltFromSource } from '../containers/header.js';
import { buildFromSource } from '../containers/mipw/stored-source.js';
import { type GpuChain, toGpuChain, toGpuPixels } from '../gpu/gpu-chain.js';
import { baseSizeFor, sizeLimitOf, type Upload, withoutCompression } from '../gpu/plan-upload.js';
import { decodeForTask } from '../image-files/browser/decode-image.js';
import type { WorkerHooks } from '../image-files/browser/decode-raster.js';
import type { FrameListener } from '../image-files/browser/readback.js';
import { buildFromFiles } from '../image-files/build-from-files.js';
import { identify } from '../image-files/identify.js';
import type { ImageDecoder } from '../image-files/open-image-file.js';
import type { MipmapOptions } from '../options/schema.js';
import { sizeSettings } from '../options/settings.js';
import { freeUnused } from '../pixels/free.js';
import { toPowerOfTwo } from '../sizes/plan.js';
import type { MipChain, MipLevel } from '../types.js';
import { adviceFor } from '../usage/advice.js';
import { warnOnce } from '../warnings.js';
import { encodeWithHelpers } from './bands/encode-with-helpers.js';
import { type HeadStart, startEarly } from './bands/head-start.js';
import type { ExtraFiles } from './fetch/extra-files.js';
import { type BitmapTask, buildBitmap, type ChainTask, convertLevels } from './pixel-tasks.js';

export interface ImageTask {
  step: 'build-image';
  /** What to call the image in a warning. */
  name: string;
  options: MipmapOptions;
  ignoreProfile: boolean;
  extraFiles?: ExtraFiles;
}

interface LevelsTask {
  step: 'decode-levels';
  header: Header;
  /** The levels whose stored bytes the chunks hold, smallest first. */
  indices: number[];
}

export type Task = (ImageTask | LevelsTask | BitmapTask | ChainTask) & {
  chunks: Uint8Array[];
  /** They are a worker's copies. On the page, other loads or the app hold them too. */
  ownsChunks?: boolean;
  upload: Upload;
  /** For an upload that compresses. */
  encoders?: WebAssembly.Module;
  /** There is enough to encode for several workers. */
  wantsHelpers?: boolean;
  /** No other large task was running when it came. */
  isFirstLarge?: boolean;
  /** Ports to the workers that were idle when the task began. */
  helpers?: MessagePort[];
};

let encoders: Promise<WebAssembly.Instance | undefined> | undefined;

/** `undefined` where a worker's own policy forbids what the page's allows. */
export function instanceOf(module: WebAssembly.Module): Promise<WebAssembly.Instance | undefined> {
  encoders ??= WebAssembly.instantiate(module).catch(() => undefined);
  return encoders;
}

async function buildImage(task: ImageTask & Task, decodeImage: ImageDecoder): Promise<MipChain> {
  const { upload } = task;
  const decode: ImageDecoder = (file, options) =>
    decodeImage(file, task.ignoreProfile ? { colorSpace: 'linear' } : options);
  const { layers = [], normalMap } = task.extraFiles ?? {};
  const files = { images: [joinChunks(task.chunks), ...layers], normalMap };
  const options = { ...task.options, maxSize: sizeLimitOf(upload), flipY: upload.device.flipY };
  const resizeBase: BaseResizer = (base, source) => baseSizeFor(base, source, upload);
  const fileType = identify(files.images[0]);
  const chain = await buildFromFiles(files, options, decode, resizeBase);
  // A model's images get their options from its materials, and not from the app.
  const advice = task.ignoreProfile ? undefined : adviceFor(chain, options, fileType);
  if (advice) {
    const message = `${task.name}: ${advice.problem} Load it with preset: '${advice.preset}'.`;
    warnOnce(message, message);
  }
  return chain;
}

async function decodeLevels(task: LevelsTask & Task, decodeImage: ImageDecoder): Promise<MipChain> {
  const { header, indices } = task;
  const chunks = [...task.chunks];
  const source = new ByteSource(async () => chunks.shift());
  const levels: MipLevel[] = [];
  for (const index of indices) {
    const stored = joinChunks(await source.take(header.levels[index].length));
    checkStoredLevel(header, index, stored);
    if (isBuiltFromSource(header, index)) return buildFromSource(header, stored, decodeImage);
    const level = await CODINGS[header.coding].decode?.({ header, index, stored, decodeImage });
    levels.unshift(level as MipLevel);
  }
  const chain = chainOf(header.info, levels);
  return header.wantsMipmaps ? buildFromSmallest(chain, sizeLimitOf(task.upload)) : chain;
}

function pixelsFor(
  task: Task,
  decodeImage: ImageDecoder,
  onFrame?: FrameListener,
): Promise<MipChain> {
  switch (task.step) {
    case 'build-image':
      return buildImage(task, decodeImage);
    case 'decode-levels':
      return decodeLevels(task, decodeImage);
    case 'build-bitmap':
      return buildBitmap(task, task.upload, onFrame);
    case 'convert-chain':
      return convertLevels(task, task.chunks, task.upload, task.ownsChunks);
  }
}

/**
 * Only for a task that decodes one upright image: a stored level may be either way up. It keeps the
 * decoder's frame for longer, which would raise the peak of a row of large images.
 */
function headStartFor(task: Task): HeadStart | undefined {
  const { helpers, upload } = task;
  if (!helpers?.length || !task.isFirstLarge || task.step === 'convert-chain') return undefined;
  if (task.step !== 'decode-levels') {
    const { layout, resize } = sizeSettings(task.options);
    if (layout || task.options.normalMap) return undefined;
    const keepsSide = (side: number) => toPowerOfTwo(side, resize) === side;
    return startEarly(helpers, upload, keepsSide, upload.device.flipY);
  }
  const { header, indices } = task;
  if (!isBuiltFromSource(header, indices[0])) return undefined;
  const { width, height, flipY } = header.info;
  const keepsSide = (side: number) => side === width || side === height;
  return startEarly(helpers, upload, keepsSide, upload.device.flipY ?? flipY);
}

export type OwnDecoder = (
  ...call: [...Parameters<ImageDecoder>, hooks?: WorkerHooks]
) => ReturnType<ImageDecoder>;

/** The caller's decoder may keep the pixels that it gives, so only those of ours are ever freed. */
export type Decoders = { callers?: ImageDecoder; ours?: OwnDecoder };

export async function runTask(
  given: Task,
  { callers, ours = decodeForTask }: Decoders = {},
): Promise<GpuChain> {
  const instance = given.encoders && (await instanceOf(given.encoders));
  const task = instance ? given : { ...given, upload: withoutCompression(given.upload) };
  const headStart = headStartFor(task);
  const onFrame = headStart?.onFrame;
  const decode = callers ?? ((file, options) => ours(file, options, { onFrame }));
  const built = await pixelsFor(task, decode, onFrame);
  if (!instance || !task.helpers?.length) return toGpuChain(built, task.upload, instance, !callers);

  const chain = toGpuPixels(built, task.upload, !callers);
  if (chain.gpuFormat.blockSide === 1) return chain;
  const begun = headStart?.bandsBegunIn(chain);
  const levels = await encodeWithHelpers(chain, instance, task.helpers, begun);
  if (!callers) freeUnused(chain.levels, levels);
  return { ...chain, levels };
}
