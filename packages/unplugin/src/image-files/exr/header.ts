import { checkSize } from '@mipwright/core/internal';
import { bytesAt, unsupported } from '../decoded.js';

export const [UINT, HALF, FLOAT] = [0, 1, 2];
const [IS_TILED, IS_DEEP, IS_MULTIPART] = [0x200, 0x800, 0x1000];

export interface Channel {
  name: string;
  pixelType: number;
  /** Of one sample. */
  bytes: number;
  pLinear: number;
  xSampling: number;
  ySampling: number;
}

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Part {
  name: string;
  channels: Channel[];
  compression: number;
  dataWindow: Box;
  displayWindow: Box;
  tile: { width: number; height: number } | undefined;
  isDeep: boolean;
  /** The x and y of red, green, blue and white. */
  chromaticities: number[] | undefined;
  /** Where the table of its chunks' offsets starts. */
  tableAt: number;
  /** In a file of several parts, each chunk starts with this. */
  number: number | undefined;
}

class Reader {
  at = 0;
  constructor(private readonly bytes: Buffer) {}

  take(length: number): Buffer {
    this.at += length;
    return bytesAt(this.bytes, this.at - length, length);
  }

  text(): string {
    const text = this.take(this.bytes.indexOf(0, this.at) - this.at).toString();
    this.at++;
    return text;
  }

  int(): number {
    return this.take(4).readInt32LE();
  }
}

type Attributes = Map<string, Buffer>;

function readAttributes(reader: Reader): Attributes {
  const attributes: Attributes = new Map();
  for (let name = reader.text(); name; name = reader.text()) {
    // Its type, which the name implies.
    reader.text();
    attributes.set(name, reader.take(reader.int()));
  }
  return attributes;
}

function readChannels(list: Buffer): Channel[] {
  const reader = new Reader(list);
  const channels: Channel[] = [];
  for (let name = reader.text(); name; name = reader.text()) {
    const pixelType = reader.int();
    if (pixelType < UINT || pixelType > FLOAT) throw new Error('a channel has no known type');
    const [pLinear] = reader.take(4);
    const [xSampling, ySampling] = [reader.int(), reader.int()];
    const bytes = pixelType === HALF ? 2 : 4;
    channels.push({ name, pixelType, bytes, pLinear, xSampling, ySampling });
  }
  return channels;
}

function readBox(box: Buffer): Box {
  const [x, y, right, bottom] = [0, 4, 8, 12].map((at) => box.readInt32LE(at));
  if (right < x || bottom < y) throw new Error('a window is empty');
  const { width, height } = checkSize({ width: right - x + 1, height: bottom - y + 1 });
  return { x, y, width, height };
}

function required(attributes: Attributes, name: string): Buffer {
  const value = attributes.get(name);
  if (!value) throw new Error(`its header has no ${name}`);
  return value;
}

function readPart(attributes: Attributes, flags: number): Omit<Part, 'tableAt' | 'number'> {
  const kind = attributes.get('type')?.toString() ?? '';
  const isTiled = flags & IS_TILED || (flags & (IS_DEEP | IS_MULTIPART) && kind.includes('tile'));
  const tiles = isTiled ? required(attributes, 'tiles') : undefined;
  const primaries = attributes.get('chromaticities');
  const dataWindow = required(attributes, 'dataWindow');
  return {
    name: attributes.get('name')?.toString() ?? '',
    channels: readChannels(required(attributes, 'channels')),
    compression: required(attributes, 'compression').readUInt8(),
    dataWindow: readBox(dataWindow),
    displayWindow: readBox(attributes.get('displayWindow') ?? dataWindow),
    tile: tiles && { width: tiles.readUInt32LE(0), height: tiles.readUInt32LE(4) },
    isDeep: kind.startsWith('deep'),
    chromaticities: primaries && Array.from({ length: 8 }, (_, i) => primaries.readFloatLE(4 * i)),
  };
}

export function readParts(file: Buffer): Part[] {
  const reader = new Reader(file);
  reader.take(4);
  const flags = reader.int();
  if ((flags & 0xff) > 2) throw unsupported(`an EXR of version ${flags & 0xff}`, 'as version 2');
  if (!(flags & IS_MULTIPART)) {
    const part = readPart(readAttributes(reader), flags);
    return [{ ...part, tableAt: reader.at, number: undefined }];
  }
  const headers: Attributes[] = [];
  for (let next = readAttributes(reader); next.size > 0; next = readAttributes(reader))
    headers.push(next);
  return headers.map((attributes, number) => {
    const tableAt = reader.at;
    reader.take(8 * required(attributes, 'chunkCount').readInt32LE());
    return { ...readPart(attributes, flags), tableAt, number };
  });
}
