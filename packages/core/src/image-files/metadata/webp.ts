import { copyChunks } from '../../byte-source.js';
import { bytesAt, bytesOfText, type KeptParts, textAt, viewOf } from '../file-parts.js';

const HAS_PROFILE = 0x20;
const HAS_ALPHA = 0x10;
const HAS_EXIF = 0x08;
const IS_ANIMATED = 0x02;

type Chunk = [type: string, data: Uint8Array];

function readChunks(bytes: Uint8Array): Chunk[] {
  const chunks: Chunk[] = [];
  for (let at = 0; at + 8 <= bytes.length; ) {
    const length = viewOf(bytes).getUint32(at + 4, true);
    chunks.push([textAt(bytes, at, 4), bytesAt(bytes, at + 8, length)]);
    at += 8 + length + (length % 2);
  }
  return chunks;
}

function writeChunk(type: string, ...data: Uint8Array[]): Uint8Array[] {
  const length = data.reduce((sum, part) => sum + part.length, 0);
  const header = bytesOfText(`${type}size`);
  viewOf(header).setUint32(4, length, true);
  return [header, ...data, new Uint8Array(length % 2)];
}

function find(chunks: Chunk[], wanted: string): Uint8Array | undefined {
  return chunks.find(([type]) => type === wanted)?.[1];
}

/** The first picture, or the first frame of an animation. */
function pictureOf(chunks: Chunk[]): Uint8Array[] {
  const alpha = find(chunks, 'ALPH');
  for (const [type, data] of chunks) {
    if (type === 'VP8L') return writeChunk(type, data);
    if (type === 'VP8 ')
      return [...(alpha ? writeChunk('ALPH', alpha) : []), ...writeChunk(type, data)];
    if (type === 'ANMF') {
      const inner = readChunks(data.subarray(16)).filter(([type]) => type !== 'ANMF');
      return [
        ...writeChunk('ANIM', bytesAt(find(chunks, 'ANIM') ?? new Uint8Array(), 0, 6)),
        ...writeChunk(type, bytesAt(data, 0, 16), ...pictureOf(inner)),
      ];
    }
  }
  throw new Error('it has no pixels');
}

export function stripWebp(file: Uint8Array, keepProfile: boolean): KeptParts {
  const riff = bytesAt(file, 8, viewOf(file).getUint32(4, true));
  const chunks = readChunks(riff.subarray(4));
  const parts = [riff.subarray(0, 4)];
  const [[firstType, first]] = chunks;
  if (firstType !== 'VP8X')
    return { parts: writeChunk('RIFF', ...parts, ...pictureOf([chunks[0]])) };

  const header = copyChunks([bytesAt(first, 0, 10)]);
  // Decoders ignore a chunk that the flags do not announce.
  const [flags] = header;
  let exif = flags & HAS_EXIF ? find(chunks, 'EXIF') : undefined;
  if (exif && textAt(exif, 0, 4) === 'Exif') exif = exif.subarray(6);
  const profile = keepProfile && flags & HAS_PROFILE ? find(chunks, 'ICCP') : undefined;
  header.set([(flags & (HAS_ALPHA | IS_ANIMATED)) | (profile ? HAS_PROFILE : 0), 0, 0, 0]);
  parts.push(...writeChunk('VP8X', header));
  if (profile) parts.push(...writeChunk('ICCP', profile));
  return { parts: writeChunk('RIFF', ...parts, ...pictureOf(chunks)), exif };
}
