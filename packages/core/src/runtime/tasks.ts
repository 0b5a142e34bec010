// The heavy steps, as plain data in and out, so that they run alike in a worker and on the page.

import { joinChunks } from '../byte-source.js';
import { buildFromSmallest, chainOf } from '../chain.js';
import { CODINGS } from '../containers/codings.js';
import { checkStoredLevel, type Header, isBuiltFromSource } from '../containers/header.js';
import { buildFromSource } from '../containers/mipw/stored-source.js';
import { decodeImage as decodeInBrowser } from '../image-files/browser/decode-image.js';
import { buildFromFiles } from '../image-files/build-from-files.js';
import type { ImageDecoder } from '../image-files/open-image-file.js';
import type { MipmapOptions } from '../options/schema.js';
import type { MipChain, MipLevel } from '../types.js';
import { adaptChain, type Target } from './adapt-chain.js';

/** The files that are read beside the first image. */
export interface Companions {
  layers: Uint8Array[];
  normalMap?: Uint8Array;
}

interface ImageTask {
  step: 'build-image';
  options: MipmapOptions;
  ignoreProfile: boolean;
  companions?: Companions;
}

interface LevelTask {
  step: 'decode-level';
  header: Header;
  index: number;
}

export type Task = (ImageTask | LevelTask) & { chunks: Uint8Array[]; target: Target };

function buildImage(task: ImageTask & Task, decodeImage: ImageDecoder): Promise<MipChain> {
  const { maxSize, flipY } = task.target;
  const decode: ImageDecoder = (file, options) =>
    decodeImage(file, task.ignoreProfile ? { colorSpace: 'linear' } : options);
  const { layers = [], normalMap } = task.companions ?? {};
  const files = { images: [joinChunks(task.chunks), ...layers], normalMap };
  return buildFromFiles(files, { ...task.options, maxSize, flipY }, decode);
}

async function decodeLevel(task: LevelTask & Task, decodeImage: ImageDecoder): Promise<MipChain> {
  const { header, index } = task;
  const stored = joinChunks(task.chunks);
  checkStoredLevel(header, index, stored);
  if (isBuiltFromSource(header, index)) return buildFromSource(header, stored, decodeImage);
  const level = await CODINGS[header.coding].decode?.({ header, index, stored, decodeImage });
  const chain = chainOf(header.info, [level as MipLevel]);
  return header.wantsMipmaps ? buildFromSmallest(chain, task.target.maxSize) : chain;
}

export async function runTask(
  task: Task,
  decodeImage: ImageDecoder = decodeInBrowser,
): Promise<MipChain> {
  const chain =
    task.step === 'build-image' ? buildImage(task, decodeImage) : decodeLevel(task, decodeImage);
  const header = task.step === 'decode-level' ? task.header : undefined;
  const normal = task.target.normal ?? (header?.normal || header?.source?.options.normal);
  return adaptChain(await chain, { ...task.target, normal });
}
