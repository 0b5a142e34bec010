import { MipmapError } from '@mipwright/core';
import {
  checkStoredLevel,
  type Header,
  joinChunks,
  longestSide,
  showSize,
  storedLevels,
} from '@mipwright/core/internal';
import type { CompressedTexture } from 'three';
import type { Download } from './download.js';
import type { Job } from './job.js';

// Byte offsets in a KTX2 header.
const PIXEL_WIDTH = 20;
const PIXEL_HEIGHT = 24;
const LEVEL_COUNT = 40;
const LEVEL_INDEX = 80;
const INDEX_ENTRY_BYTES = 24;

/**
 * The smallest level comes first, so the front of a file is a smaller file once its header says so.
 */
function dropLevels(file: Uint8Array, { levels }: Header, first: number): ArrayBuffer {
  const view = new DataView(file.buffer);
  view.setUint32(PIXEL_WIDTH, levels[first].width, true);
  view.setUint32(PIXEL_HEIGHT, levels[first].height, true);
  view.setUint32(LEVEL_COUNT, levels.length - first, true);
  file.copyWithin(
    LEVEL_INDEX,
    LEVEL_INDEX + first * INDEX_ENTRY_BYTES,
    LEVEL_INDEX + levels.length * INDEX_ENTRY_BYTES,
  );
  return file.buffer as ArrayBuffer;
}

export async function loadUastc(
  job: Job,
  file: Download,
  contents: Header,
  first: number,
  maxSize: number,
): Promise<void> {
  const { info, levels } = contents;
  const transcoder = job.transcoder();
  if (!transcoder) {
    throw new MipmapError(
      'unsupported',
      'The file is encoded as uastc. Call loader.setKTX2Loader(ktx2Loader) first, or bake it with encode=ktx2 or encode=webp.',
    );
  }
  if (info.flipY !== job.texture.wantsFlip) {
    throw new MipmapError(
      'unsupported',
      `uastc blocks cannot be flipped. Bake the file with flipY=${!info.flipY}, or load it with flipY: ${info.flipY}.`,
    );
  }
  if (longestSide(levels[first]) > maxSize) {
    throw new MipmapError(
      'unsupported',
      `uastc blocks cannot be reduced, and the smallest level is ${showSize(levels[first])}. Bake the file with all its levels, or with maxSize=${maxSize}.`,
    );
  }
  for await (const [index, chunks] of storedLevels(file.source, contents, first))
    checkStoredLevel(contents, index, joinChunks(chunks));
  const buffer = dropLevels(file.recorded(), contents, first);
  const compressed = await new Promise<CompressedTexture>((resolve, reject) =>
    transcoder.parse(buffer, resolve, reject),
  );
  if (!job.signal.aborted) job.texture.showCompressed(info, compressed);
}
