// The heavy steps, as plain data in and out, so that they run alike in a worker and on the page.
import { joinChunks } from '../byte-source.js';
import { buildFromSmallest, chainOf } from '../chain.js';
import { CODINGS } from '../containers/codings.js';
import { checkStoredLevel, type Header, isBuiltFromSource } from '../containers/header.js';
import { buildFromSource } from '../containers/mipw/stored-source.js';
import { type GpuChain, toGpuChain } from '../gpu/gpu-chain.js';
import { sizeLimitOf, type Upload } from '../gpu/plan-upload.js';
import { decodeImage as decodeInBrowser } from '../image-files/browser/decode-image.js';
import { buildFromFiles } from '../image-files/build-from-files.js';
import type { ImageDecoder } from '../image-files/open-image-file.js';
import type { MipmapOptions } from '../options/schema.js';
import type { MipChain, MipLevel } from '../types.js';
import type { ExtraFiles } from './fetch/extra-files.js';

export interface ImageTask {
  step: 'build-image';
  options: MipmapOptions;
  ignoreProfile: boolean;
  extraFiles?: ExtraFiles;
}

interface LevelTask {
  step: 'decode-level';
  header: Header;
  index: number;
}

export type Task = (ImageTask | LevelTask) & { chunks: Uint8Array[]; upload: Upload };

function buildImage(task: ImageTask & Task, decodeImage: ImageDecoder): Promise<MipChain> {
  const { upload } = task;
  const decode: ImageDecoder = (file, options) =>
    decodeImage(file, task.ignoreProfile ? { colorSpace: 'linear' } : options);
  const { layers = [], normalMap } = task.extraFiles ?? {};
  const files = { images: [joinChunks(task.chunks), ...layers], normalMap };
  const options = { ...task.options, maxSize: sizeLimitOf(upload), flipY: upload.device.flipY };
  return buildFromFiles(files, options, decode);
}

async function decodeLevel(task: LevelTask & Task, decodeImage: ImageDecoder): Promise<MipChain> {
  const { header, index } = task;
  const stored = joinChunks(task.chunks);
  checkStoredLevel(header, index, stored);
  if (isBuiltFromSource(header, index)) return buildFromSource(header, stored, decodeImage);
  const level = await CODINGS[header.coding].decode?.({ header, index, stored, decodeImage });
  const chain = chainOf(header.info, [level as MipLevel]);
  return header.wantsMipmaps ? buildFromSmallest(chain, sizeLimitOf(task.upload)) : chain;
}

export async function runTask(
  task: Task,
  decodeImage: ImageDecoder = decodeInBrowser,
): Promise<GpuChain> {
  const chain =
    task.step === 'build-image' ? buildImage(task, decodeImage) : decodeLevel(task, decodeImage);
  return toGpuChain(await chain, task.upload);
}
