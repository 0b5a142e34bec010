// The one read loop: from a file as it arrives to its chain, for every reader and every engine.
import { type ByteSource, joinChunks } from '../../byte-source.js';
import { chainOf } from '../../chain.js';
import { CODINGS } from '../../containers/codings.js';
import { checkStoredLevel, type Header, isBuiltFromSource } from '../../containers/header.js';
import { firstLevelWithin, readHeader, storedLevels } from '../../containers/read-header.js';
import { abortError, MipmapError } from '../../errors.js';
import type { GpuChain } from '../../gpu/gpu-chain.js';
import { planUpload, sizeLimitOf, type Upload, withoutCompression } from '../../gpu/plan-upload.js';
import { describeFile, identify, SNIFFED_BYTES, whyNoImage } from '../../image-files/identify.js';
import { sizeSettings } from '../../options/settings.js';
import { cellsOf } from '../../sizes/cells.js';
import { longestSide, toPowerOfTwo } from '../../sizes/plan.js';
import { warnOnce } from '../../warnings.js';
import { isUnhandledImport, PLUGIN_IS_MISSING } from '../fetch/url-of.js';
import type { ImageTask, Task } from '../tasks.js';

/** What differs between the callers of the loop. */
export interface Reader {
  /** Where the file came from, if it was downloaded. */
  url?: string;
  /** Asked once the file has said what it is. A plain image has no header. */
  upload(header?: Header): Upload | Promise<Upload>;
  run(task: Task): Promise<GpuChain>;
  /** How to build a plain image. Without this, only baked files are read. */
  imageTask?(): Promise<ImageTask>;
  /** Reads on from the header of a file of blocks. Without this, such a file is refused. */
  transcode?(header: Header, upload: Upload): Promise<GpuChain>;
  signal?: AbortSignal;
  /** Gets plain pixels, in the colour that they were built in. Never the last level of blocks. */
  onLevel?(chainSoFar: GpuChain): void;
}

export interface Reading {
  chain: GpuChain;
  upload: Upload;
  isBaked: boolean;
  /** The longest side that level 0 would have without a size limit. */
  fullSide: number;
  /** The file was read to its end. */
  isWhole: boolean;
}

type StoredChunks = [index: number, chunks: Uint8Array[]];

async function run(reader: Reader, task: Task): Promise<GpuChain> {
  const chain = await reader.run(task);
  if (reader.signal?.aborted) throw abortError(reader.signal);
  return chain;
}

/** The upload that gives `onLevel` its plain pixels. */
function previewUpload(upload: Upload): Upload {
  const { alpha, needsBytes, ...device } = upload.device;
  return alpha || upload.limit.compress ? withoutCompression({ ...upload, device }) : upload;
}

/** What `onLevel` gets of a task, whose own result may be known. */
function previewOf(reader: Reader, task: Task, result?: GpuChain): GpuChain | Promise<GpuChain> {
  const upload = previewUpload(task.upload);
  return result && upload === task.upload ? result : run(reader, { ...task, upload });
}

function withSmaller(part: GpuChain, smaller?: GpuChain): GpuChain {
  return { ...part, ...chainOf(part, [...part.levels, ...(smaller?.levels ?? [])]) };
}

async function readImage(source: ByteSource, reader: Reader): Promise<Reading> {
  const start = await source.peek(SNIFFED_BYTES);
  const wasImported = isUnhandledImport(reader.url ?? '') && !whyNoImage(identify(start));
  if (!reader.imageTask) {
    const what = wasImported ? PLUGIN_IS_MISSING : describeFile(start);
    throw new MipmapError('invalid-file', `This is not a baked mipmap file. ${what}`);
  }
  if (wasImported) {
    warnOnce('plugin', `${reader.url}: ${PLUGIN_IS_MISSING} The options in its query are ignored.`);
  }
  const [chunks, imageTask] = await Promise.all([source.takeRest(), reader.imageTask()]);
  const upload = await reader.upload();
  const task = { ...imageTask, chunks, upload };
  const chain = await run(reader, task);
  if (chain.gpuFormat.blockSide === 1) {
    reader.onLevel?.(withSmaller(await previewOf(reader, task, chain)));
  }

  const { options } = task;
  const sourceSize = { width: chain.sourceWidth, height: chain.sourceHeight, depth: 1 };
  const cell = options.tiles && chain.layout ? cellsOf(sourceSize, options).size : sourceSize;
  const fullSide = toPowerOfTwo(longestSide(cell), sizeSettings(options).resize);
  return { chain, upload, isBaked: false, fullSide, isWhole: true };
}

/** Decodes each level as it arrives, or all at once if they are to be compressed. */
async function readLevels(
  source: ByteSource,
  reader: Reader,
  header: Header,
  wanted: Upload,
): Promise<GpuChain> {
  const info = { ...header.info, levelCount: header.levels.length };
  const plan = planUpload(info, wanted.usage, wanted.device, wanted.limit);
  const compresses = plan.format.blockSide > 1;
  const upload = compresses ? wanted : withoutCompression(wanted);
  const first = Math.min(plan.firstLevel, header.levels.length - 1);
  const hasSource = isBuiltFromSource(header, first);
  const taskOf = (levels: StoredChunks[]): Task => ({
    step: 'decode-levels',
    header,
    indices: levels.map(([index]) => index),
    chunks: levels.flatMap(([, chunks]) => chunks),
    upload,
  });

  const waiting: StoredChunks[] = [];
  let chain: GpuChain | undefined;
  let preview: GpuChain | undefined;
  for await (const level of storedLevels(source, header, first)) {
    const [index, chunks] = level;
    let part: GpuChain | undefined;
    if (hasSource && index > 0) {
      // The source gives these levels too, so they are decoded only to be shown meanwhile.
      checkStoredLevel(header, index, joinChunks(chunks));
    } else if (compresses) {
      waiting.push(level);
    } else {
      part = await run(reader, taskOf([level]));
      chain = withSmaller(part, chain);
    }
    if (!reader.onLevel || (compresses && index <= first)) continue;
    const smaller = isBuiltFromSource(header, index) ? undefined : preview;
    preview = withSmaller(await previewOf(reader, taskOf([level]), part), smaller);
    reader.onLevel(withSmaller(preview));
  }
  return chain ?? run(reader, taskOf(waiting));
}

function refuseBlocks(header: Header): never {
  throw new MipmapError(
    'unsupported',
    `This file is encoded as ${header.formatName ?? header.coding}, which needs a transcoder. ` +
      "Load it with MipmapLoader and setKTX2Loader, or with your engine's KTX2 loader, " +
      'or bake it with encode=ktx2 or encode=webp.',
  );
}

export async function readChain(source: ByteSource, reader: Reader): Promise<Reading> {
  const header = await readHeader(source);
  if (!header) return readImage(source, reader);
  const upload = await reader.upload(header);
  const chain = CODINGS[header.coding].decode
    ? await readLevels(source, reader, header, upload)
    : await (reader.transcode ?? refuseBlocks)(header, upload);
  const first = firstLevelWithin(header, sizeLimitOf(upload));
  const isWhole = first === 0 || isBuiltFromSource(header, first);
  const fullSide = longestSide(header.info, header.info.layout);
  return { chain, upload, isBaked: true, fullSide, isWhole };
}
