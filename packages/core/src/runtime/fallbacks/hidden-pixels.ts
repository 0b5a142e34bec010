// Some browsers let no script read an image's pixels, but still upload it. The engine then gets the
// image itself, and has the GPU make its levels.
import { type Header, isBuiltFromSource } from '../../containers/header.js';
import { splitPlanes } from '../../containers/mipw/webp-level.js';
import { firstLevelWithin, headerOfFile } from '../../containers/read-header.js';
import { GPU_FORMATS } from '../../gpu/formats.js';
import type { GpuChain, Picture } from '../../gpu/gpu-chain.js';
import { sizeLimitOf, type Upload } from '../../gpu/plan-upload.js';
import { loadImageElement } from '../../image-files/browser/image-element.js';
import { identify } from '../../image-files/identify.js';
import type { MipmapOptions } from '../../options/schema.js';
import { inputColorSpace } from '../../options/settings.js';
import { cellsOf } from '../../sizes/cells.js';
import { warnOnce } from '../../warnings.js';
import { compose, copyToCanvas, createCanvas } from './compose.js';

/** EXIF's orientation for rows in reverse. */
const UPSIDE_DOWN = 4;

async function pictureOf(file: Uint8Array): Promise<Picture> {
  const type = identify(file) === 'svg' ? 'image/svg+xml' : '';
  const blob = new Blob([file as Uint8Array<ArrayBuffer>], { type });
  try {
    return await loadImageElement(blob);
  } catch {
    // A worker has no elements, and a policy may block them.
    const bitmap = await createImageBitmap(blob, { colorSpaceConversion: 'none' });
    const picture = copyToCanvas(bitmap, bitmap.width, bitmap.height);
    bitmap.close();
    return picture;
  }
}

/** Upright: the source image, or the largest stored level that fits. */
async function pictureOfBaked(file: Uint8Array, header: Header, maxSize: number): Promise<Picture> {
  const index = firstLevelWithin(header, maxSize);
  const { offset, length } = header.levels[index];
  const stored = file.subarray(offset, offset + length);
  const isSource = isBuiltFromSource(header, index);
  const planes = await Promise.all((isSource ? [stored] : splitPlanes(stored)).map(pictureOf));
  const ofLevel = header.info.flipY ? UPSIDE_DOWN : 1;
  const orientation = isSource ? (header.source?.orientation ?? 1) : ofLevel;
  return planes.length === 1 && orientation === 1 ? planes[0] : compose(planes, orientation);
}

function cellsOfSheet(sheet: Picture, options: MipmapOptions): Picture[] {
  const { size, origins } = cellsOf(
    { width: sheet.width, height: sheet.height, depth: 1 },
    options,
  );
  return origins.map(([x, y]) => {
    const canvas = createCanvas(size.width, size.height);
    (canvas.getContext('2d') as CanvasRenderingContext2D).drawImage(sheet, -x, -y);
    return canvas;
  });
}

function fitted(picture: Picture, maxSize: number): Picture {
  let { width, height } = picture;
  while (Math.max(width, height) > maxSize) {
    [width, height] = [Math.max(1, width >> 1), Math.max(1, height >> 1)];
  }
  return width === picture.width && height === picture.height
    ? picture
    : copyToCanvas(picture, width, height);
}

/** `sources` are the files of a flat texture or a cube, or their elements. */
export async function chainOfPictures(
  sources: (Uint8Array | HTMLImageElement)[],
  given: MipmapOptions,
  upload: Upload,
): Promise<GpuChain> {
  const [first] = sources;
  const maxSize = sizeLimitOf(upload);
  const header = first instanceof Uint8Array ? await headerOfFile(first) : undefined;
  let whole = header
    ? [await pictureOfBaked(first as Uint8Array, header, maxSize)]
    : await Promise.all(
        sources.map((each) => (each instanceof Uint8Array ? pictureOf(each) : each)),
      );
  const isCube = !header && given.layout === 'cube';
  if (isCube && given.tiles) whole = cellsOfSheet(whole[0], given);
  const pictures = whole.map((picture) => fitted(picture, maxSize));
  warnOnce(
    'hidden-pixels',
    "This browser hides the pixels of images, so textures get the GPU's own mipmaps, and are not " +
      'compressed. To keep our levels here, bake with encode=ktx2.',
  );

  const options = header?.source?.options ?? given;
  const stored = header?.source ? undefined : header?.info;
  const size = { width: pictures[0].width, height: pictures[0].height, depth: pictures.length };
  return {
    ...size,
    format: 'rgba',
    type: 'unsigned_byte',
    colorSpace: stored?.colorSpace ?? inputColorSpace(options, 'srgb'),
    premultiplied: stored?.premultiplied ?? false,
    flipY: upload.device.flipY ?? false,
    wrap: header?.info.wrap ?? options.wrap ?? 'clamp',
    sourceWidth: header?.info.sourceWidth ?? whole[0].width,
    sourceHeight: header?.info.sourceHeight ?? whole[0].height,
    ...(isCube && { layout: 'cube' }),
    levels: [{ ...size, data: new Uint8Array(0) }],
    gpuFormat: GPU_FORMATS[0],
    usage: upload.usage,
    builtType: 'unsigned_byte',
    pictures,
  };
}
