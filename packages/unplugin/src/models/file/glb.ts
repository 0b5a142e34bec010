// The GLB container (glTF 2.0, section 4). The libraries that read it rebuild the document, and
// drop the extensions that they do not know.
import { MipmapError } from '@mipwright/core';
import { messageOf } from '@mipwright/core/internal';
import { bufferOf } from '../../buffers.js';
import { damagedModel, type Gltf } from '../gltf.js';

const MAGIC = 'glTF';
const JSON_CHUNK = 'JSON';
const BINARY_CHUNK = 'BIN\0';
const HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;
const LISTS = ['buffers', 'bufferViews', 'images', 'textures', 'samplers', 'materials'] as const;

/**
 * White space after the JSON's first brace, by which the CLI knows a model that it may replace. It
 * changes nothing in the document, and is lost when any other tool saves the model.
 */
export const GLB_MARK = '\t\n\t\t\n\n\t\n';

export interface Chunk {
  type: string;
  bytes: Uint8Array;
}

export interface Container {
  json: Gltf;
  binary?: Uint8Array;
  /** An extension may add chunks of its own. */
  otherChunks: Chunk[];
}

function notVersion2(version: unknown): MipmapError {
  return new MipmapError('unsupported', `This is glTF ${version}. Export it as glTF 2.0.`);
}

function parseJson(bytes: Uint8Array): Gltf {
  const text = new TextDecoder().decode(bytes).replace(/\0+$/, '');
  if (text.startsWith('version https://git-lfs')) {
    throw new MipmapError(
      'invalid-file',
      'It is a Git LFS pointer, not the model. Run `git lfs pull`.',
    );
  }
  let json: Gltf;
  try {
    json = JSON.parse(text);
  } catch (cause) {
    throw damagedModel(`it is neither a GLB nor UTF-8 JSON (${messageOf(cause)})`, cause);
  }
  const version = json?.asset?.version;
  if (typeof version !== 'string') throw damagedModel('it has no asset.version');
  if (!version.startsWith('2.')) throw notVersion2(version);
  for (const name of LISTS) {
    const list: unknown = json[name] ?? [];
    if (Array.isArray(list) && list.every((item) => typeof item === 'object' && item)) continue;
    throw damagedModel(`its ${name} are no list of objects`);
  }
  return json;
}

function chunksOf(file: Buffer): Chunk[] {
  if (file.length < HEADER_BYTES || file.readUInt32LE(8) > file.length)
    throw damagedModel('it is cut short');
  if (file.readUInt32LE(4) !== 2) throw notVersion2(file.readUInt32LE(4));
  const chunks: Chunk[] = [];
  const end = file.readUInt32LE(8);
  for (let at = HEADER_BYTES; at + CHUNK_HEADER_BYTES <= end; ) {
    const start = at + CHUNK_HEADER_BYTES;
    const type = file.toString('latin1', at + 4, start);
    at = start + file.readUInt32LE(at);
    if (at > end) throw damagedModel('a chunk runs past its end');
    chunks.push({ type, bytes: file.subarray(start, at) });
  }
  return chunks;
}

/** Reads a .glb or a .gltf, whatever its name says. */
export function readContainer(bytes: Uint8Array): Container {
  const file = bufferOf(bytes);
  if (file.toString('latin1', 0, 4) !== MAGIC) return { json: parseJson(file), otherChunks: [] };
  const [first, ...rest] = chunksOf(file);
  if (first?.type !== JSON_CHUNK) throw damagedModel('it has no JSON chunk');
  return {
    json: parseJson(first.bytes),
    binary: rest.find(({ type }) => type === BINARY_CHUNK)?.bytes,
    otherChunks: rest.filter(({ type }) => type !== BINARY_CHUNK),
  };
}

export function writeGlb({ json, binary, otherChunks }: Container): Uint8Array {
  const text = JSON.stringify(json).replace('{', `{${GLB_MARK}`);
  const chunks: Chunk[] = [{ type: JSON_CHUNK, bytes: Buffer.from(text) }];
  if (binary?.length) chunks.push({ type: BINARY_CHUNK, bytes: binary });
  const parts = [...chunks, ...otherChunks].flatMap(({ type, bytes }) => {
    const padding = Buffer.alloc(-bytes.length & 3, type === JSON_CHUNK ? ' ' : 0);
    const header = Buffer.from(`\0\0\0\0${type}`, 'latin1');
    header.writeUInt32LE(bytes.length + padding.length);
    return [header, bytes, padding];
  });
  const file = Buffer.concat([Buffer.from(MAGIC), Buffer.alloc(HEADER_BYTES - 4), ...parts]);
  file.writeUInt32LE(2, 4);
  file.writeUInt32LE(file.length, 8);
  return file;
}
