// The steps that start from a texture which the page already has, and not from a file.
import { withResizer } from '../build.js';
import { ByteSource, copyChunks, joinChunks } from '../byte-source.js';
import { type ChainInfo, chainOf } from '../chain.js';
import { baseSizeFor, sizeLimitOf, type Upload } from '../gpu/plan-upload.js';
import { pixelsOfBitmap } from '../image-files/browser/decode-bitmap.js';
import type { FrameListener } from '../image-files/browser/readback.js';
import { buildFromDecoded } from '../image-files/build-from-decoded.js';
import type { MipmapOptions } from '../options/schema.js';
import { bytesOf, typedView } from '../pixels/formats.js';
import { levelBytes } from '../raster.js';
import { levelSizes } from '../sizes/plan.js';
import type { MipChain, MipLevel, PixelImage } from '../types.js';

export interface BitmapTask {
  step: 'build-bitmap';
  bitmap: ImageBitmap;
  /** Otherwise it is the app's, and must be neither transferred nor closed. */
  ownsBitmap: boolean;
  options: MipmapOptions;
}

/** The chunks hold the levels, largest first. */
export interface ChainTask {
  step: 'convert-chain';
  info: ChainInfo;
  levelCount: number;
  /** To build the levels again from the first. Without these they are kept. */
  options?: MipmapOptions;
}

function isGrey(rgba: Uint8Array): boolean {
  for (let at = 0; at < rgba.length; at += 4) {
    if (rgba[at] !== rgba[at + 1] || rgba[at] !== rgba[at + 2]) return false;
  }
  return true;
}

/** The engine keeps the coverage of alpha alone, so a grey mask is built as alpha, and copied back. */
function buildMask(image: PixelImage, build: (image: PixelImage) => MipChain): MipChain {
  const rgba = bytesOf(image.data);
  for (let at = 0; at < rgba.length; at += 4) rgba[at + 3] = rgba[at + 1];
  const chain = build(image);
  for (const { data } of chain.levels) {
    for (let at = 0; at < data.length; at += 4) {
      data[at] = data[at + 1] = data[at + 2] = data[at + 3];
      data[at + 3] = 255;
    }
  }
  return chain;
}

/** Nobody else may hold the image's pixels. */
function build(image: PixelImage, given: MipmapOptions, upload: Upload): MipChain {
  const buildWith = (options: MipmapOptions) => (pixels: PixelImage) =>
    buildFromDecoded(
      { ...pixels, isDisposable: true },
      withResizer({ ...options, maxSize: sizeLimitOf(upload) }, (base, source) =>
        baseSizeFor(base, source, upload),
      ),
    );
  if (!upload.usage.isMask) return buildWith(given)(image);
  const { format = 'rgba', type = 'unsigned_byte' } = image;
  const isGreyBytes = format === 'rgba' && type === 'unsigned_byte' && isGrey(bytesOf(image.data));
  return isGreyBytes
    ? buildMask(image, buildWith(given))
    : buildWith({ ...given, alphaTest: false })(image);
}

export async function buildBitmap(
  task: BitmapTask,
  upload: Upload,
  onFrame?: FrameListener,
): Promise<MipChain> {
  const { bitmap, ownsBitmap, options } = task;
  const image = await pixelsOfBitmap(bitmap, upload.usage.hasOpacity === true, onFrame).finally(
    () => {
      if (ownsBitmap) bitmap.close();
    },
  );
  return build(
    { ...image, colorSpace: 'srgb' },
    { ...options, flipY: upload.device.flipY },
    upload,
  );
}

export async function convertLevels(
  { info, levelCount, options }: ChainTask,
  chunks: Uint8Array[],
  upload: Upload,
  ownsChunks = false,
): Promise<MipChain> {
  const unread = [...chunks];
  const source = new ByteSource(async () => unread.shift());
  const levels: MipLevel[] = [];
  for (const size of levelSizes(info, levelCount)) {
    const parts = await source.take(levelBytes(size, info));
    // Later steps change and free the levels.
    const bytes = ownsChunks ? joinChunks(parts) : copyChunks(parts);
    levels.push({ ...size, data: typedView(bytes, info.type) });
  }
  if (!options) return chainOf(info, levels);
  const { format, type, colorSpace, flipY, sourceWidth, sourceHeight } = info;
  const built = build({ ...levels[0], format, type, colorSpace }, options, upload);
  return { ...built, flipY, sourceWidth, sourceHeight };
}
