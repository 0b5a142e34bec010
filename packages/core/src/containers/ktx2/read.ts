import {
  KHR_DF_FLAG_ALPHA_PREMULTIPLIED,
  KHR_DF_MODEL_ETC1S,
  KHR_DF_MODEL_UASTC,
  KHR_DF_PRIMARIES_DISPLAYP3,
  KHR_DF_SAMPLE_DATATYPE_FLOAT,
  KHR_DF_TRANSFER_SRGB,
  KHR_SUPERCOMPRESSION_BASISLZ,
  KHR_SUPERCOMPRESSION_NONE,
  KHR_SUPERCOMPRESSION_ZSTD,
  type KTX2Container,
  read,
} from 'ktx-parse';
import { type ByteSource, joinChunks } from '../../byte-source.js';
import type { ChainInfo } from '../../chain.js';
import { MipmapError } from '../../errors.js';
import { FORMAT_NAMES, formatsOf, type TexelFormat, TYPE_NAMES } from '../../pixels/formats.js';
import { levelBytes } from '../../raster.js';
import { sameSize } from '../../sizes/plan.js';
import type { Layout, Size } from '../../types.js';
import {
  type Coding,
  damaged,
  type Header,
  inHeader,
  LONGEST_HEADER,
  placeLevels,
  type StoredLevel,
} from '../header.js';
import { checkInfo, checksumSeed, lowestVersionFor, parseRecord } from '../record.js';
import { checkCodebook, codebookChecksumOf, globalDataRange } from './codebook.js';
import {
  RECORD_KEY,
  RECORD_VERSIONS,
  storedFormat,
  swizzleOf,
  vkFormatOf,
  WRITER,
} from './format.js';
import { formatName, isGpuFormat, schemeName } from './names.js';
import { AT, INDEX_ENTRY_BYTES } from './offsets.js';

function unsupported(what: string): MipmapError {
  return new MipmapError(
    'unsupported',
    `This KTX2 file ${what}, which mipwright does not read. ` +
      'Open it with a full KTX2 loader, or bake its source image.',
  );
}

function texelFormatOfVk(container: KTX2Container, srgb: boolean): TexelFormat {
  const { vkFormat, keyValue } = container;
  const swizzle = keyValue.KTXswizzle === 'rgba' ? undefined : keyValue.KTXswizzle;
  for (const type of vkFormat ? TYPE_NAMES : []) {
    for (const format of type === 'bitmap' ? [] : FORMAT_NAMES) {
      if (!formatsOf(type).includes(format) || swizzleOf(format, srgb) !== swizzle) continue;
      if (vkFormatOf({ format, type }, srgb) === vkFormat) return { format, type };
    }
  }
  throw unsupported(`holds ${formatName(container)} texels`);
}

function codingOf(container: KTX2Container): Coding {
  const { supercompressionScheme: scheme, vkFormat, dataFormatDescriptor } = container;
  const [{ colorModel }] = dataFormatDescriptor;
  if (scheme === KHR_SUPERCOMPRESSION_BASISLZ && colorModel === KHR_DF_MODEL_ETC1S && !vkFormat) {
    return 'etc1s';
  }
  if (scheme !== KHR_SUPERCOMPRESSION_NONE && scheme !== KHR_SUPERCOMPRESSION_ZSTD) {
    throw unsupported(`is compressed with ${schemeName(container)}`);
  }
  if (colorModel === KHR_DF_MODEL_UASTC) return 'uastc';
  if (isGpuFormat(container)) return 'gpu';
  return scheme ? 'zstd' : 'raw';
}

function holdsPixels(coding: Coding): boolean {
  return coding === 'raw' || coding === 'zstd';
}

/** The nearest that a chain can say of what compressed blocks decode to. */
function texelFormatOfBlocks({ dataFormatDescriptor }: KTX2Container): TexelFormat {
  const [{ samples }] = dataFormatDescriptor;
  const isFloat = samples.some(({ channelType }) => channelType & KHR_DF_SAMPLE_DATATYPE_FLOAT);
  return { format: 'rgba', type: isFloat ? 'half_float' : 'unsigned_byte' };
}

/** One layer is a plain image, unless our record says otherwise. */
function shapeOf(container: KTX2Container): Size & { layout?: Layout } {
  const { pixelWidth: width, pixelHeight, pixelDepth, layerCount, faceCount } = container;
  const height = pixelHeight || 1;
  if (faceCount !== 1 && faceCount !== 6) throw damaged(`it claims ${faceCount} faces`);
  if (layerCount > 1 && faceCount > 1) throw unsupported('holds an array of cube maps');
  if (layerCount <= 1 && faceCount === 1) return { width, height, depth: pixelDepth || 1 };
  if (pixelDepth > 0) throw unsupported('holds an array of volumes');
  if (faceCount > 1) return { width, height, depth: faceCount, layout: 'cube' };
  return { width, height, depth: layerCount, layout: 'array' };
}

/** What the standard fields say, for a file from another tool. */
function standardInfo(container: KTX2Container, coding: Coding): ChainInfo {
  const [{ transferFunction, colorPrimaries, flags }] = container.dataFormatDescriptor;
  const srgb = transferFunction === KHR_DF_TRANSFER_SRGB;
  const shape = shapeOf(container);
  return {
    ...shape,
    ...(holdsPixels(coding) ? texelFormatOfVk(container, srgb) : texelFormatOfBlocks(container)),
    colorSpace: !srgb
      ? 'linear'
      : colorPrimaries === KHR_DF_PRIMARIES_DISPLAYP3
        ? 'display-p3'
        : 'srgb',
    premultiplied: (flags & KHR_DF_FLAG_ALPHA_PREMULTIPLIED) !== 0,
    flipY: container.keyValue.KTXorientation?.[1] === 'u',
    wrap: 'clamp',
    sourceWidth: shape.width,
    sourceHeight: shape.height,
  };
}

/** Our record where it still holds, else the standard fields. */
function describe(
  container: KTX2Container,
  coding: Coding,
): { info: ChainInfo; checksums?: number[]; codebookChecksum?: number; normal?: boolean } {
  const { keyValue, layerCount, vkFormat, levels } = container;
  const shape = shapeOf(container);
  // A tool that rewrites a file keeps our key but signs the file itself, and may have changed
  // anything.
  const isOurs = keyValue.KTXwriter === WRITER;
  if (isOurs || keyValue[RECORD_KEY]) {
    const { checksums, codebookChecksum, ...record } = parseRecord(
      keyValue[RECORD_KEY] as Uint8Array,
      RECORD_VERSIONS,
    );
    const info = checkInfo(record);
    const isBasis = coding === 'uastc' || coding === 'etc1s';
    const sameFormat =
      isBasis || vkFormat === vkFormatOf(storedFormat(info), info.colorSpace !== 'linear');
    const isOneLayer = layerCount === 1 && info.depth === 1;
    const agrees =
      sameFormat && sameSize(info, shape) && (info.layout === shape.layout || isOneLayer);
    if (agrees && !isOurs) return { info };
    if (agrees && checksums.length === levels.length)
      return { info, checksums, codebookChecksum, normal: record.normal === true };
    if (isOurs) throw damaged('its header contradicts itself');
  }
  return { info: checkInfo(standardInfo(container, coding)) };
}

/** `uncompressed` is the length that the level index gives. */
function hasRightLength(
  level: StoredLevel,
  uncompressed: number,
  { info, coding }: Header,
  isZstd: boolean,
): boolean {
  if (coding === 'etc1s') return uncompressed === 0;
  // The engine knows the blocks of a GPU format, and checks their number.
  let size = uncompressed;
  const blocks = Math.ceil(level.width / 4) * Math.ceil(level.height / 4) * level.depth;
  if (coding === 'uastc') size = blocks * 16;
  if (holdsPixels(coding)) size = levelBytes(level, storedFormat(info));
  // At best zstd turns 128 KiB into 4 bytes; at worst it adds a little.
  const isPlausible = isZstd
    ? level.length * 32768 >= size && level.length <= 1.1 * size + 1024
    : level.length === size;
  return uncompressed === size && isPlausible;
}

function parseHeader(header: Uint8Array, levelCount: number): Header {
  // ktx-parse wants the whole file. With the index blanked it is content with the header.
  const container = read(
    new Uint8Array(header).fill(
      0,
      AT.globalDataRange,
      AT.levelIndex + levelCount * INDEX_ENTRY_BYTES,
    ),
  );
  const coding = codingOf(container);
  const { info, checksums, codebookChecksum, normal } = describe(container, coding);
  if (container.pixelDepth > 0 && !holdsPixels(coding)) {
    throw unsupported(`holds a volume of ${formatName(container)} texels`);
  }

  const view = new DataView(header.buffer, header.byteOffset);
  const field = (level: number, i: number) =>
    Number(view.getBigUint64(AT.levelIndex + level * INDEX_ENTRY_BYTES + i * 8, true));
  const stored = container.levels.map((_, i) => ({
    offset: field(i, 0),
    length: field(i, 1),
    checksum: checksums?.[i],
  }));
  const levels = placeLevels(info, stored, header.length);
  const seed = checksumSeed(lowestVersionFor(info), info);
  const wantsMipmaps = container.levelCount === 0 && !checksums;
  const parsed: Header = { info, normal, wantsMipmaps, seed, coding, levels };
  const isZstd = container.supercompressionScheme === KHR_SUPERCOMPRESSION_ZSTD;
  levels.forEach((level, i) => {
    if (!hasRightLength(level, field(i, 2), parsed, isZstd))
      throw damaged(`the length of level ${i} does not match its size`);
  });
  if (coding === 'etc1s') {
    if (checksums && codebookChecksum !== codebookChecksumOf(header, seed)) {
      throw damaged('its codebook fails its checksum');
    }
    checkCodebook(header, levels, container.dataFormatDescriptor[0].samples.length > 1);
  }
  if (coding === 'gpu' || (coding === 'etc1s' && !checksums)) {
    parsed.formatName = formatName(container);
  }
  return parsed;
}

export async function readKtx2Header(source: ByteSource): Promise<Header> {
  const fixed = joinChunks(await source.take(AT.levelIndex));
  const word = (at: number) => new DataView(fixed.buffer, fixed.byteOffset).getUint32(at, true);
  const levelCount = Math.max(1, word(AT.levelCount));
  const indexEnd = AT.levelIndex + levelCount * INDEX_ENTRY_BYTES;
  const endOf = (range: number) => word(range) + word(range + 4);
  // Every level needs the codebook, so it counts as header.
  const hasCodebook = word(AT.supercompressionScheme) === KHR_SUPERCOMPRESSION_BASISLZ;
  const codebookEnd = hasCodebook ? globalDataRange(fixed)[1] : 0;
  const end = Math.max(endOf(AT.descriptorRange), endOf(AT.keyValueRange), codebookEnd);
  if (levelCount > 17 || end < indexEnd || end > LONGEST_HEADER)
    throw damaged('its header has impossible lengths');
  const header = joinChunks([fixed, ...(await source.take(end - AT.levelIndex))]);
  return inHeader(() => parseHeader(header, levelCount));
}
