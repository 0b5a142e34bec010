import {
  createDefaultContainer,
  KHR_DF_FLAG_ALPHA_PREMULTIPLIED,
  KHR_DF_MODEL_RGBSDA,
  KHR_DF_PRIMARIES_BT709,
  KHR_DF_PRIMARIES_DISPLAYP3,
  KHR_DF_PRIMARIES_UNSPECIFIED,
  KHR_DF_TRANSFER_LINEAR,
  KHR_DF_TRANSFER_SRGB,
  KHR_DF_TRANSFER_UNSPECIFIED,
  KHR_SUPERCOMPRESSION_BASISLZ,
  KHR_SUPERCOMPRESSION_NONE,
  KHR_SUPERCOMPRESSION_ZSTD,
  type KTX2Container,
  write,
} from 'ktx-parse';
import type { ChainInfo } from '../../chain.js';
import { MipmapError } from '../../errors.js';
import { bitmapToBytes } from '../../pipeline/resampling/rows.js';
import { bytesOf } from '../../pixels/formats.js';
import { storageOf } from '../../pixels/storage.js';
import { levelBytes, rasterOfLevel } from '../../raster.js';
import { levelSizes, sameSize, showSize } from '../../sizes/plan.js';
import type { MipChain } from '../../types.js';
import {
  checkInfo,
  checksumSeed,
  lowestVersionFor,
  type RecordedInfo,
  writeRecord,
} from '../record.js';
import { codebookChecksumOf } from './codebook.js';
import {
  glFormatOf,
  RECORD_KEY,
  samplesOf,
  storedFormat,
  swizzleOf,
  vkFormatOf,
  WRITER,
} from './format.js';

type Compress = (level: Uint8Array) => Uint8Array;

function checkChain(chain: MipChain & RecordedInfo): RecordedInfo {
  if (!Array.isArray(chain?.levels) || chain.levels.length === 0) {
    throw new MipmapError(
      'invalid-image',
      'The chain has no levels. Pass what buildMipmaps returned.',
    );
  }
  const info = checkInfo(chain);
  const sizes = levelSizes(info);
  chain.levels.forEach((level, i) => {
    if (sizes[i] && sameSize(level, sizes[i]) && level.data?.byteLength === levelBytes(level, info))
      return;
    throw new MipmapError(
      'invalid-image',
      `Level ${i} does not fit a ${showSize(info)} ${info.format} ${info.type} chain. Pass what buildMipmaps returned.`,
    );
  });
  return chain.normal === true ? { ...info, normal: true } : info;
}

/**
 * Finishes a container whose texel format is already declared: sizes, colour, metadata and levels.
 * One with global data is ETC1S, whose levels come compressed.
 */
export function writeKtx2Container(
  container: KTX2Container,
  info: ChainInfo,
  levels: Uint8Array[],
  zstd?: Compress,
): Uint8Array {
  container.pixelWidth = info.width;
  container.pixelHeight = info.height;
  const isVolume = info.depth > 1 && !info.layout;
  container.pixelDepth = isVolume ? info.depth : 0;
  container.layerCount = info.layout === 'array' ? info.depth : 0;
  container.faceCount = info.layout === 'cube' ? info.depth : 1;
  container.levelCount = levels.length;
  container.supercompressionScheme = zstd ? KHR_SUPERCOMPRESSION_ZSTD : KHR_SUPERCOMPRESSION_NONE;
  if (container.globalData) container.supercompressionScheme = KHR_SUPERCOMPRESSION_BASISLZ;
  // Smallest first, so that a compressor with a budget gives up before the slow ones.
  container.levels = [...levels]
    .reverse()
    .map((level) => ({
      levelData: (zstd ? zstd(level) : level) as Uint8Array<ArrayBuffer>,
      uncompressedByteLength: container.globalData ? 0 : level.length,
    }))
    .reverse();
  if (!container.levels.every(({ levelData }) => ArrayBuffer.isView(levelData))) {
    throw new MipmapError(
      'invalid-option',
      'zstd must return a Uint8Array at once. Finish any asynchronous set-up first.',
    );
  }

  const [descriptor] = container.dataFormatDescriptor;
  descriptor.flags = info.premultiplied ? KHR_DF_FLAG_ALPHA_PREMULTIPLIED : 0;
  if (info.colorSpace === 'linear') {
    const isNumber = info.format === 'depth_component' || info.format === 'color_index';
    descriptor.transferFunction = isNumber ? KHR_DF_TRANSFER_UNSPECIFIED : KHR_DF_TRANSFER_LINEAR;
    descriptor.colorPrimaries = KHR_DF_PRIMARIES_UNSPECIFIED;
  } else {
    descriptor.transferFunction = KHR_DF_TRANSFER_SRGB;
    descriptor.colorPrimaries =
      info.colorSpace === 'srgb' ? KHR_DF_PRIMARIES_BT709 : KHR_DF_PRIMARIES_DISPLAYP3;
  }

  const stored = container.levels.map(({ levelData }) => levelData);
  container.keyValue.KTXwriter = WRITER;
  container.keyValue.KTXorientation = `r${info.flipY ? 'u' : 'd'}${isVolume ? 'i' : ''}`;
  const version = lowestVersionFor(info);
  // Only `write` lays the global data out, so a draft of the file gives its checksum.
  const more = container.globalData
    ? { codebookChecksum: codebookChecksumOf(write(container), checksumSeed(version, info)) }
    : undefined;
  container.keyValue[RECORD_KEY] = writeRecord(version, info, stored, more);
  return write(container, { keepWriter: true });
}

/**
 * Writes a chain as a standard KTX2 file that keeps all of it. Pass a `zstd` compressor to have
 * each level supercompressed.
 *
 * @example
 * const file = writeKtx2(buildMipmaps(image));
 */
export function writeKtx2(
  chain: MipChain,
  options?: { zstd?: (level: Uint8Array) => Uint8Array },
): Uint8Array {
  const info = checkChain(chain);
  if (options?.zstd !== undefined && typeof options.zstd !== 'function') {
    throw new MipmapError(
      'invalid-option',
      'zstd must be a function that compresses one level. Leave it out to store levels raw.',
    );
  }
  const texelFormat = storedFormat(info);
  const srgb = info.colorSpace !== 'linear';
  const { texelBytes, elementBytes } = storageOf(texelFormat);
  const container = createDefaultContainer();
  container.vkFormat = vkFormatOf(texelFormat, srgb) as KTX2Container['vkFormat'];
  container.typeSize = container.vkFormat ? elementBytes : 1;
  const [descriptor] = container.dataFormatDescriptor;
  descriptor.colorModel = KHR_DF_MODEL_RGBSDA;
  descriptor.bytesPlane[0] = texelBytes;
  descriptor.samples = samplesOf(texelFormat, srgb);

  const swizzle = swizzleOf(texelFormat.format, srgb);
  if (swizzle) container.keyValue.KTXswizzle = swizzle;
  if (!container.vkFormat)
    container.keyValue.KTXglFormat = new Uint8Array(
      Uint32Array.from(glFormatOf(texelFormat, srgb)).buffer,
    );
  const levels = chain.levels.map((level) =>
    bytesOf((info.type === 'bitmap' ? bitmapToBytes(rasterOfLevel(level, info)) : level).data),
  );
  return writeKtx2Container(container, info, levels, options?.zstd);
}
