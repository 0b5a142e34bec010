import { errorAbout } from '@mipwright/core/internal';
import { type BeforeRead, readSource, watchLinkTarget } from '../../files.js';
import { damagedModel, imageName, type Model, type Range } from '../gltf.js';
import { type Chunk, readContainer } from './glb.js';
import { dropMeshoptFallbacks } from './meshopt-fallback.js';
import { rangesOf } from './pack-buffers.js';
import { bytesOfDataUri, checkReference, fileOfUri } from './references.js';

export interface ModelToRead {
  file: string;
  beforeRead?: BeforeRead;
  /** Called before `beforeRead`, and only for the files that the model itself names. */
  beforeFollowing?: BeforeRead;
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
export async function readModel(toRead: ModelToRead): Promise<ModelFiles> {
  const read = new Map<string, Uint8Array>();
  const readOnce = async (file: string) => {
    if (!read.has(file)) {
      await toRead.beforeRead?.(file);
      read.set(file, await readSource(file));
    }
    return read.get(file) as Uint8Array;
  };
  const follow = async (uri: unknown) => {
    if (typeof uri !== 'string') throw damagedModel('it has no uri or buffer view');
    if (/^data:/i.test(uri)) return bytesOfDataUri(uri);
    const file = await fileOfUri(uri, toRead.file);
    const real = await checkReference(file, toRead.file);
    for (const name of new Set([file, real])) await toRead.beforeFollowing?.(name);
    await watchLinkTarget(file, toRead.beforeRead);
    return readOnce(file);
  };
  const about = (name: string) => (error: unknown) => Promise.reject(errorAbout(name, error));

  const { json, binary, otherChunks } = readContainer(await readOnce(toRead.file));
  dropMeshoptFallbacks(json);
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
