import { change, type Log, showBytes } from '../baking/report.js';
import type { BakedModelFile, ImageReport } from './bake-model.js';

/** Less growth than this is not worth a warning. */
const UNNOTICED_BYTES = 4096;

function lineOf({
  name,
  width,
  height,
  encode,
  bytesBefore,
  bytesAfter,
  gpu,
  whyLeft,
  cached,
}: ImageReport): string {
  const memory = gpu ? `, GPU ${change(gpu.before, gpu.after)}` : '';
  const costs = `download ${change(bytesBefore, bytesAfter)}${memory}`;
  const what = encode ?? `left as it is (${whyLeft})`;
  return `  ${name}  ${width}x${height} ${what}  ${costs}${cached ? ' (cached)' : ''}`;
}

const sumOf = (values: number[]) => values.reduce((sum, value) => sum + value, 0);

function gpuSummary(images: ImageReport[]): string {
  // An image that is baked for two uses was one texture before.
  const before = new Map(images.map(({ image, gpu }) => [image, gpu?.before ?? 0]));
  const after = sumOf(images.map(({ gpu }) => gpu?.after ?? 0));
  const withEtc = sumOf(images.map(({ gpu }) => gpu?.withEtc ?? gpu?.after ?? 0));
  const summary = change(sumOf([...before.values()]), after);
  if (images.some(({ encode }) => encode === 'webp'))
    return `${summary} (about a quarter of that after upgradeTextures)`;
  return withEtc < after ? `${summary} (${showBytes(withEtc)} with ETC)` : summary;
}

/** A warning, if Basis made the model a larger download. */
export function growthWarning({ bytes, images, sourceBytes }: BakedModelFile): string | undefined {
  const isBasis = images.some(({ encode }) => encode === 'etc1s' || encode === 'uastc');
  if (!isBasis || bytes.length <= sourceBytes + UNNOTICED_BYTES) return undefined;
  return (
    `The download grows from ${showBytes(sourceBytes)} to ${showBytes(bytes.length)}, as Basis ` +
    'textures are larger than these images. For a small download and the same GPU memory, bake ' +
    'with encode=webp and call upgradeTextures in the page.'
  );
}

/** The download and the GPU memory before and after, of the model and of each image. */
export function reportModel(name: string, baked: BakedModelFile, log: Log): void {
  const { bytes, images, sourceBytes } = baked;
  const download = change(sourceBytes, bytes.length);
  log.info(`${name}  download ${download}, textures on the GPU ${gpuSummary(images)}`);
  // A name in a model could hold an escape sequence.
  const printable = (text: string) => text.replace(/\p{Cc}/gu, '?');
  for (const image of images) {
    log.info(printable(lineOf(image)));
    for (const warning of image.warnings) log.warn(printable(`${name}: ${image.name}: ${warning}`));
  }
  const growth = growthWarning(baked);
  if (growth) log.warn(`${name}: ${growth}`);
}
