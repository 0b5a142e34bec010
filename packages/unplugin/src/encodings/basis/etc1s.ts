// KTX2 wants one codebook for all levels, and the encoder takes no ready-made ones. But the images
// of a .basis file may differ in size and share a codebook, so each level goes in as an image, and
// the parts of that file are then laid out as KTX2.

import { MipmapError } from '@mipwright/core';
import { resolveSettings, writeKtx2Container } from '@mipwright/core/internal';
import { KHR_DF_MODEL_ETC1S, type KTX2Container } from 'ktx-parse';
import type { EncoderInput } from '../encoder-input.js';
import { rgba8Levels } from '../rgba8.js';
import { texelsOf } from '../size-limits.js';
import { basisModule, blockContainer, type Size, warnOfPartBlocks, withObject } from './module.js';
import type { BasisEncoder, BasisFile } from './module-types.js';

const TEXTURE_2D = 0;
const RAW_RGBA = 0;
const BLOCK_BYTES = 8;
const CHANNELS = { rgb: 0, aaa: 15 };
/** Room for the headers and the Huffman tables. */
const SPARE_BYTES = 1 << 16;
const CUTOFF_MARGIN = 24;

/** A block has four shades of alpha, so texels near the cutoff would fall on either side of it. */
function clearOfCutoff(rgba: Uint8Array, cutoff: number): Uint8Array {
  const lowestPass = Math.ceil(cutoff * 255 - 1e-6);
  const pass = Math.min(255, lowestPass + CUTOFF_MARGIN);
  const fail = Math.max(0, lowestPass - 1 - CUTOFF_MARGIN);
  const cleared = new Uint8Array(rgba);
  for (let i = 3; i < rgba.length; i += 4) {
    cleared[i] = rgba[i] >= lowestPass ? Math.max(rgba[i], pass) : Math.min(rgba[i], fail);
  }
  return cleared;
}

function encodeImages(
  encoder: BasisEncoder,
  images: (Size & { data: Uint8Array })[],
  quality: number,
  isPerceptual: boolean,
): Uint8Array<ArrayBuffer> {
  encoder.setUASTC(false);
  encoder.setCreateKTX2File(false);
  encoder.setMipGen(false);
  encoder.setTexType(TEXTURE_2D);
  encoder.setPerceptual(isPerceptual);
  encoder.setQualityLevel(Math.round(1 + ((quality - 1) * 254) / 99));
  const areTaken = images.every(({ data, width, height }, i) =>
    encoder.setSliceSourceImage(i, data, width, height, RAW_RGBA),
  );
  const output = new Uint8Array(4 * texelsOf(images) + SPARE_BYTES);
  const length = areTaken ? encoder.encode(output) : 0;
  if (length === 0) {
    throw new MipmapError(
      'failed',
      'The ETC1S encoder failed on this image. Set a lower maxSize, or use encode=uastc.',
    );
  }
  return output.subarray(0, length);
}

/** The codebook, and each image's colour slice followed by its alpha slice. */
function splitFile(
  file: BasisFile,
  bytes: Uint8Array<ArrayBuffer>,
  imageCount: number,
): { container: KTX2Container; levels: Uint8Array[] } {
  const part = (offset: number, length: number) => bytes.subarray(offset, offset + length);
  const parts = file.getFileDesc();
  // If any image has alpha, the encoder gives all of them an alpha slice, as KTX2 requires.
  const channels = parts.hasAlphaSlices ? [CHANNELS.rgb, CHANNELS.aaa] : [CHANNELS.rgb];
  const images = Array.from({ length: imageCount }, (_, i) => file.getImageLevelDesc(i, 0));

  const container = blockContainer(KHR_DF_MODEL_ETC1S, BLOCK_BYTES, channels);
  container.globalData = {
    endpointCount: parts.numEndpoints,
    selectorCount: parts.numSelectors,
    imageDescs: images.map(({ rgbFileLen, alphaFileLen }) => ({
      imageFlags: 0,
      rgbSliceByteOffset: 0,
      rgbSliceByteLength: rgbFileLen,
      alphaSliceByteOffset: alphaFileLen > 0 ? rgbFileLen : 0,
      alphaSliceByteLength: alphaFileLen,
    })),
    endpointsData: part(parts.endpointPaletteOfs, parts.endpointPaletteLen),
    selectorsData: part(parts.selectorPaletteOfs, parts.selectorPaletteLen),
    tablesData: part(parts.tablesOfs, parts.tablesLen),
    extendedData: new Uint8Array(),
  };
  const levels = images.map(({ rgbFileOfs, rgbFileLen, alphaFileOfs, alphaFileLen }) =>
    Buffer.concat([part(rgbFileOfs, rgbFileLen), part(alphaFileOfs, alphaFileLen)]),
  );
  return { container, levels };
}

export async function encodeEtc1s(input: EncoderInput): Promise<Uint8Array> {
  const { chain, quality = 85, warn } = input;
  warnOfPartBlocks(chain, warn);
  const images = rgba8Levels(chain, 'etc1s');
  const { alphaTest } = resolveSettings(input.source.options, chain, 'srgb');
  if (alphaTest && !chain.premultiplied) {
    for (const image of images) image.data = clearOfCutoff(image.data, alphaTest);
  }
  const basis = await basisModule();
  const bytes = withObject(new basis.BasisEncoder(), (encoder) =>
    encodeImages(encoder, images, quality, chain.colorSpace !== 'linear'),
  );
  const { container, levels } = withObject(new basis.BasisFile(bytes), (file) =>
    splitFile(file, bytes, images.length),
  );
  return writeKtx2Container(container, chain, levels);
}
