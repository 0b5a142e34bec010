import { type BaseResizer, withResizer } from '../build.js';
import { copyChunks } from '../byte-source.js';
import { MipmapError, refusalAbout } from '../errors.js';
import type { MipmapOptions } from '../options/schema.js';
import { inputColorSpace } from '../options/settings.js';
import { bytesOf, typedView } from '../pixels/formats.js';
import { free } from '../pixels/free.js';
import type { MipChain } from '../types.js';
import { buildFromDecoded } from './build-from-decoded.js';
import type { DecodedImage, ImageDecoder } from './open-image-file.js';

/** The files that one chain is built from. */
export interface ImageFiles {
  /** One image, or one for each layer. */
  images: Uint8Array[];
  /** Of the images, for messages about one of several. */
  names?: string[];
  /** Stands for the `normalMap` option. */
  normalMap?: Uint8Array;
}

function about(subject: string): (error: unknown) => never {
  return (error) => {
    throw refusalAbout(subject, error);
  };
}

async function decodeLayers(
  { images: files, names }: ImageFiles,
  decode: (file: Uint8Array) => Promise<DecodedImage>,
): Promise<DecodedImage> {
  if (files.length === 1) return decode(files[0]);
  const layers: DecodedImage[] = [];
  const describe = (index: number) => {
    const { width, height, type = 'unsigned_byte', premultiplied } = layers[index];
    return `${width}x${height} ${type}${premultiplied ? ', premultiplied' : ''}`;
  };
  const nameOf = (index: number) => (names ? ` (${names[index]})` : '');
  for (const [i, file] of files.entries()) {
    layers.push(await decode(file).catch(about(`Image ${i + 1} of ${files.length}${nameOf(i)}`)));
    if (describe(i) === describe(0)) continue;
    throw new MipmapError(
      'invalid-image',
      `Image ${i + 1} is ${describe(i)}${nameOf(i)}, but image 1 is ${describe(0)}${nameOf(0)}. ` +
        'Save them all alike.',
    );
  }
  const bytes = copyChunks(layers.map(({ data }) => bytesOf(data)));
  for (const layer of layers) if (layer.isDisposable) free(layer.data);
  const [first] = layers;
  return { ...first, depth: layers.length, data: typedView(bytes, first.type ?? 'unsigned_byte') };
}

/**
 * From image files to their chain. Baking and the loaders all go this way, so they agree to the
 * byte.
 */
export async function buildFromFiles(
  files: ImageFiles,
  given: MipmapOptions,
  decode: ImageDecoder,
  resizeBase: BaseResizer = (base) => base,
): Promise<MipChain> {
  if (files.images.length > 1 && !given.layout) {
    throw new MipmapError(
      'invalid-option',
      `${files.images.length} images need a layout to be one texture. Set it to array or cube.`,
    );
  }
  const normals: DecodedImage | undefined =
    files.normalMap &&
    (await decode(files.normalMap, { colorSpace: 'linear' }).catch(about('normalMap')));
  const options = { ...given, normalMap: normals ?? given.normalMap };
  // A profile converts to sRGB, so it is not for data, nor for pixels declared to be Display P3.
  const colorSpace = inputColorSpace(options, 'srgb') === 'srgb' ? 'srgb' : 'linear';
  const image = await decodeLayers(files, (file) => decode(file, { colorSpace }));
  if (image.premultiplied) options.alpha = 'premultiplied';
  const isHdr = image.type === 'half_float' || image.type === 'float';
  const tagged = { ...image, colorSpace: isHdr ? 'linear' : 'srgb' } as const;
  const chain = buildFromDecoded(tagged, withResizer(options, resizeBase));
  if (normals?.isDisposable) free(normals.data);
  return chain;
}
