// What each of a model's images is, before any is baked.
import { MipmapError } from '@mipwright/core';
import { errorAbout, headerOfFile } from '@mipwright/core/internal';
import { bufferOf } from '../../buffers.js';
import { imageName, type Model } from '../gltf.js';
import { unknownUses } from './unknown-uses.js';

export interface ImageFacts {
  name: string;
  /** 0 for a format that only an extension knows. */
  width: number;
  height: number;
  mimeType: string | undefined;
  /** Why no use of it can be baked. */
  whyLeft: string | undefined;
  /** The bake added it to the model. */
  isGenerated?: boolean;
}

const KTX2_WIDTH_AT = 20;

async function checkKtx2(file: Buffer) {
  await headerOfFile(file).catch((error) => {
    if (!(error instanceof MipmapError) || error.code !== 'unsupported') throw error;
  });
  return { width: file.readUInt32LE(KTX2_WIDTH_AT), height: file.readUInt32LE(KTX2_WIDTH_AT + 4) };
}

async function factsOf(
  file: Buffer,
  extension: string | undefined,
): Promise<Omit<ImageFacts, 'name'>> {
  if (file.toString('latin1', 0, 7) === '\xabKTX 20') {
    return { ...(await checkKtx2(file)), mimeType: 'image/ktx2', whyLeft: 'already KTX2' };
  }
  const whyLeft = extension && `used by ${extension}`;
  const { default: sharp } = await import('sharp');
  const metadata = await sharp(file, { limitInputPixels: false })
    .metadata()
    .catch(() => undefined);
  if (metadata) {
    const format = metadata.format === 'heif' ? 'avif' : metadata.format;
    return { ...metadata.autoOrient, mimeType: `image/${format}`, whyLeft };
  }
  if (whyLeft) return { width: 0, height: 0, mimeType: undefined, whyLeft };
  // Some engines take formats that glTF does not. Otherwise this says what is wrong with it.
  const { width, height = 1 } = await (await import('../../image-files/index.js')).decodeImage(
    file,
  );
  return { width, height, mimeType: undefined, whyLeft };
}

export async function describeImages({ json, images }: Model): Promise<ImageFacts[]> {
  const unknown = unknownUses(json);
  const described: ImageFacts[] = [];
  for (const [i, file] of images.entries()) {
    const name = imageName(json, i);
    const facts = await factsOf(bufferOf(file), unknown.get(i)).catch((error) =>
      Promise.reject(errorAbout(name, error)),
    );
    described.push({ name, ...facts });
  }
  return described;
}
