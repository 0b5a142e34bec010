// A task's memory goes by its texels, so those are what is limited, in workers and on the page.
import { copyChunks } from '../../byte-source.js';
import { isBuiltFromSource } from '../../containers/header.js';
import { identify } from '../../image-files/identify.js';
import { imageSizeOf } from '../../image-files/image-size.js';
import { untilAborted } from '../abort.js';
import type { Task } from '../tasks.js';
import { Queue } from './queue.js';

const MOST_SMALL_TEXELS = 1024 * 1024;
/** For a file whose header does not say, such as an SVG. */
const ASSUMED_TEXELS = 2048 * 2048;
/** A JPEG's size comes after its metadata, and so may be several chunks in. */
const HEADER_BYTES = 1 << 20;

const large = new Queue(() => 4096 * 4096);
/** Apart, so that icons and previews do not wait behind a row of large images. */
const small = new Queue(() => 4 * MOST_SMALL_TEXELS);

/** An AVIF's `ispe` boxes give the sizes of its picture, tiles and thumbnails. */
function avifTexels(start: Uint8Array): number {
  const text = String.fromCharCode(...start.subarray(0, 4096));
  const view = new DataView(start.buffer, start.byteOffset);
  const areas = [...text.matchAll(/ispe\0{4}[\s\S]{8}/g)].map(
    ({ index }) => view.getUint32(index + 8) * view.getUint32(index + 12),
  );
  return Math.max(0, ...areas);
}

function texelsInHeader(start: Uint8Array): number {
  if (identify(start) === 'avif') return avifTexels(start);
  const size = imageSizeOf(start);
  return size ? size.width * size.height : 0;
}

function texelsOfFile(chunks: Uint8Array[]): number {
  let left = HEADER_BYTES;
  const front = chunks.map((chunk) => {
    const part = chunk.subarray(0, left);
    left -= part.length;
    return part;
  });
  const inFirstChunk = chunks.length > 0 && texelsInHeader(chunks[0]);
  return inFirstChunk || texelsInHeader(copyChunks(front)) || ASSUMED_TEXELS;
}

/** How many texels a task decodes, by the headers alone. */
export function texelsOf(task: Task): number {
  if (task.step === 'build-bitmap') return task.bitmap.width * task.bitmap.height;
  if (task.step === 'convert-chain') return task.info.width * task.info.height * task.info.depth;
  if (task.step === 'build-image') {
    const { layers = [], normalMap } = task.extraFiles ?? {};
    const others = normalMap ? [...layers, normalMap] : layers;
    return others.reduce((sum, file) => sum + texelsOfFile([file]), texelsOfFile(task.chunks));
  }
  const { header, indices } = task;
  const index = Math.min(...indices);
  const { width, height, depth } = header.levels[index];
  const { sourceWidth, sourceHeight } = header.info;
  const sourceTexels = isBuiltFromSource(header, index) ? sourceWidth * sourceHeight : 0;
  return Math.max(width * height * depth, sourceTexels);
}

export function isLarge(texels: number): boolean {
  return texels > MOST_SMALL_TEXELS;
}

export function runsNothingLarge(): boolean {
  return large.isIdle;
}

/** Runs `work` when there is room. An abort frees the room, even if a decoder never returns. */
export function whenAdmitted<T>(
  texels: number,
  signal: AbortSignal | undefined,
  work: () => Promise<T>,
): Promise<T> {
  return (isLarge(texels) ? large : small).run(texels, signal, () => untilAborted(work(), signal));
}
