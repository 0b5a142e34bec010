// Joins a model's buffers and images into the one buffer of a GLB. Every buffer view keeps its
// index, and all but those of replaced images keep their bytes.
import { extensionsIn, type Gltf, type Model, objectsIn, type Range } from '../gltf.js';

/** Data is shifted only by multiples of this, so that it stays aligned. */
const ALIGNMENT = 16;

/** The buffer views, and what extensions such as meshopt's take straight from a buffer. */
export function rangesOf(json: Gltf): Range[] {
  const ranges = new Set(json.bufferViews);
  for (const [, extension] of extensionsIn(json)) {
    for (const [, node] of objectsIn([extension])) {
      if (typeof node.buffer === 'number' && typeof node.byteLength === 'number')
        ranges.add(node as unknown as Range);
    }
  }
  return [...ranges];
}

/** The buffer views that anything but an image may be pointing at. */
function viewsInOtherUse({ images, bufferViews, ...rest }: Gltf): Set<unknown> {
  const used = new Set<unknown>();
  const extensions = [...extensionsIn([images, bufferViews])].map(([, value]) => value);
  for (const [, node] of objectsIn([rest, extensions])) {
    for (const [key, value] of Object.entries(node)) {
      if (/view/i.test(key)) for (const index of [value].flat()) used.add(index);
    }
  }
  return used;
}

/** Gives each changed image a view. */
function placeImages({ json, images }: Model, changed: Set<number>): Map<Range, Uint8Array> {
  const taken = viewsInOtherUse(json);
  for (const [i, { bufferView }] of (json.images ?? []).entries())
    if (!changed.has(i)) taken.add(bufferView);
  const contents = new Map<Range, Uint8Array>();
  for (const [i, image] of (json.images ?? []).entries()) {
    if (!changed.has(i) && image.bufferView !== undefined) continue;
    json.bufferViews ??= [];
    if (image.bufferView === undefined || taken.has(image.bufferView)) {
      image.bufferView = json.bufferViews.push({ buffer: -1, byteLength: 0 }) - 1;
    }
    delete image.uri;
    taken.add(image.bufferView);
    contents.set(json.bufferViews[image.bufferView], images[i]);
  }
  return contents;
}

const startOf = ({ byteOffset = 0 }: Range) => byteOffset;
const endOf = (range: Range) => startOf(range) + range.byteLength;

/** The byte spans to remove: those of `dropped` that no kept range overlaps, in order. */
function cutsOf(dropped: Range[], kept: Range[]): [start: number, end: number][] {
  const cuts: [number, number][] = [];
  for (const range of [...dropped].sort((a, b) => startOf(a) - startOf(b))) {
    const [start, end] = [startOf(range), endOf(range)];
    const isShared = kept.some((other) => startOf(other) < end && endOf(other) > start);
    if (isShared || start < (cuts.at(-1)?.[1] ?? 0)) continue;
    cuts.push([start, end - (range.byteLength % ALIGNMENT)]);
  }
  return cuts;
}

/** Rewrites the document's buffers and views, and gives the bytes of the first buffer. */
export function packBuffers(model: Model, changedImages: Set<number>): Uint8Array {
  const { json, buffers } = model;
  const contents = placeImages(model, changedImages);
  const ranges = rangesOf(json);
  const parts: Uint8Array[] = [];
  let length = 0;
  const append = (bytes: Uint8Array) => {
    parts.push(bytes);
    length += bytes.length;
  };
  const align = () => append(new Uint8Array(-length & (ALIGNMENT - 1)));

  const declared = json.buffers ?? [];
  const { uri: _, ...first } = declared.find((_, i) => buffers[i]) ?? { byteLength: 0 };
  const packed = [first];
  const byBuffer = declared.map((_, i) => ranges.filter(({ buffer }) => buffer === i));
  for (const [i, own] of byBuffer.entries()) {
    const bytes = buffers[i];
    const kept = own.filter((range) => !contents.has(range));
    const buffer = bytes ? 0 : packed.push(declared[i]) - 1;
    for (const range of kept) range.buffer = buffer;
    if (!bytes) continue;
    const cuts = cutsOf(
      own.filter((range) => contents.has(range)),
      kept,
    );
    align();
    for (const range of kept) {
      const before = cuts.filter(([, end]) => end <= startOf(range));
      const shift = before.reduce((sum, [start, end]) => sum - (end - start), length);
      if (shift !== 0) range.byteOffset = startOf(range) + shift;
    }
    for (const [at, [start]] of [...cuts, [bytes.length]].entries()) {
      append(bytes.subarray(cuts[at - 1]?.[1] ?? 0, start));
    }
  }

  const offsets = new Map<Uint8Array, number>();
  for (const [view, bytes] of contents) {
    if (!offsets.has(bytes)) {
      align();
      offsets.set(bytes, length);
      append(bytes);
    }
    Object.assign(view, { buffer: 0, byteOffset: offsets.get(bytes), byteLength: bytes.length });
  }
  first.byteLength = length;
  if (length > 0) json.buffers = packed;
  else for (const range of ranges) range.buffer--;
  return Buffer.concat(parts);
}
