import { type Log, showBytes } from '../baking/report.js';
import type { BakedModelFile, ImageReport } from './bake-model.js';

function change(before: number, after: number): string {
  return `${showBytes(before)} -> ${showBytes(after)}`;
}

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

/** The download and the GPU memory before and after, of the model and of each image. */
export function reportModel(name: string, baked: BakedModelFile, log: Log): void {
  const { bytes, images, sourceBytes } = baked;
  // An image that is baked for two uses was one texture before.
  const before = new Map(images.map(({ image, gpu }) => [image, gpu?.before ?? 0]));
  const sumOf = (values: number[]) => values.reduce((sum, value) => sum + value, 0);
  const gpu = change(sumOf([...before.values()]), sumOf(images.map(({ gpu }) => gpu?.after ?? 0)));
  log.info(`${name}  download ${change(sourceBytes, bytes.length)}, textures on the GPU ${gpu}`);
  // A name in a model could hold an escape sequence.
  const printable = (text: string) => text.replace(/\p{Cc}/gu, '?');
  for (const image of images) {
    log.info(printable(lineOf(image)));
    for (const warning of image.warnings) log.warn(printable(`${name}: ${image.name}: ${warning}`));
  }
}
