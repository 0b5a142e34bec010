import { planMipmaps } from '@mipwright/core';
import { errorAbout } from '@mipwright/core/internal';
import type { BakedInput, Baker } from '../baking/baker.js';
import { gpuBytesOfBlocks } from '../baking/gpu-memory.js';
import { ConcurrencyLimit } from '../concurrency.js';
import { writeGlb } from './file/glb.js';
import { packBuffers } from './file/pack-buffers.js';
import { type ModelToRead, readModel } from './file/read-model.js';
import type { Model } from './gltf.js';
import type { ModelOptions } from './options.js';
import { describeImages, type ImageFacts } from './textures/image-facts.js';
import { Planner, type Use, type Variant } from './textures/plan.js';
import { rewriteTextures } from './textures/rewrite.js';
import { pairRoughness } from './textures/roughness.js';

/** What became of one image, for one kind of use. */
export interface ModelTexture {
  name: string;
  /** `undefined` for an image that was left as it is. */
  encode: 'etc1s' | 'uastc' | undefined;
  width: number;
  height: number;
  /** Of the image's file. */
  bytesBefore: number;
  bytesAfter: number;
}

export interface ImageReport extends ModelTexture {
  /** Which of the model's images it was made from. */
  image: number;
  /** Unknown for an image that was left in a GPU format. */
  gpu?: { before: number; after: number };
  whyLeft?: string;
  cached?: boolean;
  warnings: string[];
}

export interface BakedModelFile {
  bytes: Uint8Array;
  images: ImageReport[];
  files: string[];
  sourceBytes: number;
}

export interface ModelToBake extends ModelToRead {
  options: ModelOptions;
  /** Called every few seconds during a long bake. */
  onProgress?(message: string): void;
}

const PROGRESS_MS = 3000;
/** All of a model's images are in memory together, so few models are baked at once. */
const modelLimit = new ConcurrencyLimit(4);

/** As RGBA8 with mipmaps, which is what engines make of a PNG or a JPEG. */
function gpuBytesOfImage({ width, height, isGenerated }: ImageFacts): number {
  const sizes = isGenerated ? [] : planMipmaps({ width, height }, { resize: 'none' });
  return sizes.reduce((sum, size) => sum + 4 * size.width * size.height, 0);
}

async function bakeVariants(
  variants: Variant[],
  model: Model,
  facts: ImageFacts[],
  baker: Baker,
  toBake: ModelToBake,
) {
  const baked = new Map<Variant, BakedInput>();
  let told = -1;
  const timer = setInterval(() => {
    if (told !== baked.size)
      toBake.onProgress?.(`${baked.size} of ${variants.length} images encoded`);
    told = baked.size;
  }, PROGRESS_MS);
  const bakeOne = async (variant: Variant) => {
    const { image, normalMap = -1, options } = variant;
    const input = {
      images: [model.images[image]],
      normalMap: model.images[normalMap],
      options,
      ignoreProfile: true,
    };
    try {
      baked.set(variant, await baker.bakeInput(input));
    } catch (error) {
      const paired = normalMap < 0 ? '' : ` with ${facts[normalMap].name}`;
      throw errorAbout(facts[image].name + paired, error);
    }
  };
  await Promise.all(variants.map(bakeOne)).finally(() => clearInterval(timer));
  return variants.map((variant) => baked.get(variant) as BakedInput);
}

function reportBaked(
  image: number,
  facts: ImageFacts,
  source: Uint8Array,
  baked: BakedInput,
): ImageReport {
  const { bytes, info, cached, warnings } = baked;
  const sizes = planMipmaps(info, { resize: 'none', levels: info.levelCount });
  return {
    name: facts.name,
    encode: info.encode as ModelTexture['encode'],
    width: info.width,
    height: info.height,
    bytesBefore: facts.isGenerated ? 0 : source.length,
    bytesAfter: bytes.length,
    gpu: { before: gpuBytesOfImage(facts), after: gpuBytesOfBlocks(bytes, sizes) },
    image,
    cached,
    warnings,
  };
}

/** Also decodes the image, since nothing else would notice that it is damaged. */
async function reportLeft(
  image: number,
  facts: ImageFacts,
  file: Uint8Array,
  uses: Use[],
): Promise<ImageReport> {
  const { name, width, height, mimeType } = facts;
  const isPlain = width > 0 && mimeType !== 'image/ktx2';
  if (isPlain) {
    const { decodeImage } = await import('../image-files/index.js');
    await decodeImage(file).catch((error) => Promise.reject(errorAbout(name, error)));
  }
  const use = uses.find((each) => each.image === image && each.whyLeft);
  return {
    name,
    encode: undefined,
    width,
    height,
    bytesBefore: file.length,
    bytesAfter: file.length,
    gpu:
      isPlain && use
        ? { before: gpuBytesOfImage(facts), after: gpuBytesOfImage(facts) }
        : undefined,
    image,
    whyLeft: use?.whyLeft ?? facts.whyLeft ?? 'no material shows it',
    warnings: [],
  };
}

async function bakeNow(toBake: ModelToBake, baker: Baker): Promise<BakedModelFile> {
  const { model, otherChunks, files, sourceBytes } = await readModel(toBake);
  const { json } = model;
  const facts = await describeImages(model);
  const planner = new Planner(model, facts, toBake.options);
  for (const [index, material] of (json.materials ?? []).entries()) {
    const pairing = toBake.options.roughness
      ? await pairRoughness(model, facts, planner, index)
      : undefined;
    planner.addMaterial(material, pairing);
  }

  const { uses } = planner;
  const variants = [...new Set(uses.flatMap(({ variant }) => variant ?? []))];
  const baked = await bakeVariants(variants, model, facts, baker, toBake);
  const images = variants.map(({ image }, i) =>
    reportBaked(image, facts[image], model.images[image], baked[i]),
  );
  const changed = rewriteTextures(
    model,
    uses,
    new Map(variants.map((variant, i) => [variant, baked[i].bytes])),
  );
  for (const [index, image] of (json.images ?? []).entries()) {
    if (changed.has(index)) continue;
    images.push(await reportLeft(index, facts[index], model.images[index], uses));
    // Unlike a file, an embedded image must say its type.
    if (image.uri !== undefined)
      image.mimeType ??= facts[index].mimeType ?? 'application/octet-stream';
  }
  const bytes = writeGlb({ json, binary: packBuffers(model, changed), otherChunks });
  return { bytes, images: images.sort((a, b) => a.image - b.image), files, sourceBytes };
}

/** From a model's files to one GLB. Each image goes through the cache and the pool on its own. */
export function bakeModelFile(toBake: ModelToBake, baker: Baker): Promise<BakedModelFile> {
  return modelLimit.run(() => bakeNow(toBake, baker));
}
