import { errorAbout } from '@mipwright/core/internal';
import { readSource } from '../files.js';
import { type Chunk, readContainer } from './glb.js';
import { damagedModel, imageName, type Model, type Range } from './gltf.js';
import { rangesOf } from './pack-buffers.js';
import { bytesOfDataUri, checkReference, fileOfUri } from './references.js';

export interface ModelRequest {
  file: string;
  /** Sees each file before it is read, to watch it or to refuse it by throwing. */
  beforeRead?(file: string): void | Promise<void>;
  /** The same, before that, for the files that the model itself names. */
  beforeFollowing?(file: string): void | Promise<void>;
}

export interface ModelFiles {
  model: Model;
  otherChunks: Chunk[];
  /** Every file that was read, the model first. */
  files: string[];
  sourceBytes: number;
}

function checkRange({ buffer, byteOffset = 0, byteLength }: Range, { json }: Model): void {
  const areWhole = [buffer, byteOffset, byteLength].every(
    (value) => Number.isInteger(value) && value >= 0,
  );
  if (areWhole && byteOffset + byteLength <= (json.buffers?.[buffer]?.byteLength ?? -1)) return;
  throw damagedModel(`a buffer view lies outside buffer ${buffer}`);
}

/** Reads a model, and every buffer and image that it refers to. */
export async function readModel(request: ModelRequest): Promise<ModelFiles> {
  const read = new Map<string, Uint8Array>();
  const readOnce = async (file: string) => {
    if (!read.has(file)) {
      await request.beforeRead?.(file);
      read.set(file, await readSource(file));
    }
    return read.get(file) as Uint8Array;
  };
  const follow = async (uri: unknown) => {
    if (typeof uri !== 'string') throw damagedModel('it has no uri or buffer view');
    if (/^data:/i.test(uri)) return bytesOfDataUri(uri);
    const file = fileOfUri(uri, request.file);
    const real = await checkReference(file, request.file);
    for (const name of new Set([file, real])) await request.beforeFollowing?.(name);
    // An edit changes the file behind a link, and not the link.
    if (real !== file) await request.beforeRead?.(real);
    return readOnce(file);
  };
  const about = (name: string) => (error: unknown) => Promise.reject(errorAbout(name, error));

  const { json, binary, otherChunks } = readContainer(await readOnce(request.file));
  const model: Model = { json, buffers: [], images: [] };
  for (const [i, { uri, byteLength }] of (json.buffers ?? []).entries()) {
    const name = uri === undefined || /^data:/i.test(uri) ? `buffer ${i}` : String(uri);
    const embedded = i === 0 ? binary : undefined;
    const bytes = uri === undefined ? embedded : await follow(uri).catch(about(name));
    if (bytes && !(bytes.length >= byteLength)) throw damagedModel(`${name} is cut short`);
    model.buffers.push(bytes?.subarray(0, byteLength));
  }
  for (const range of rangesOf(json)) checkRange(range, model);

  for (const [i, { uri, bufferView = -1 }] of (json.images ?? []).entries()) {
    const { buffer = -1, byteOffset = 0, byteLength = 0 } = json.bufferViews?.[bufferView] ?? {};
    const embedded = model.buffers[buffer]?.subarray(byteOffset, byteOffset + byteLength);
    model.images.push(embedded ?? (await follow(uri).catch(about(imageName(json, i)))));
  }
  const sourceBytes = [...read.values()].reduce((sum, bytes) => sum + bytes.length, 0);
  return { model, otherChunks, files: [...read.keys()], sourceBytes };
}
