import { errorAbout } from '@mipwright/core/internal';
import { type BakedInput, type Baker, shortHash } from '../baking/baker.js';
import { type GpuBytes, gpuBytesOfImage } from '../baking/gpu-memory.js';
import { ConcurrencyLimit } from '../concurrency.js';
import { writeGlb } from './file/glb.js';
import { packBuffers } from './file/pack-buffers.js';
import { type ModelToRead, readModel } from './file/read-model.js';
import type { Model } from './gltf.js';
import { gpuBytesOfBaked } from './gpu-bytes.js';
import type { ModelOptions } from './options.js';
import { describeImages, type ImageFacts } from './textures/image-facts.js';
import { Planner, type Use, type Variant } from './textures/plan.js';
import { planWebp } from './textures/plan-webp.js';
import { rewriteTextures } from './textures/rewrite.js';
import { pairRoughness } from './textures/roughness.js';

/** What became of one image, for one kind of use. */
export interface ModelTexture {
  name: string;
  /** `undefined` for an image that was left as it is. */
  encode: 'etc1s' | 'uastc' | 'webp' | undefined;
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
  gpu?: GpuBytes;
  whyLeft?: string;
  cached?: boolean;
  warnings: string[];
}

export interface BakedModelFile {
  bytes: Uint8Array;
  /** The `shortHash` of `bytes`. */
  hash: string;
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
    const { image, normalMap = -1, ...how } = variant;
    const input = {
      images: [model.images[image]],
      normalMap: model.images[normalMap],
      ...how,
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
  return new Map(variants.map((variant) => [variant, baked.get(variant) as BakedInput]));
}

function reportBaked(
  image: number,
  facts: ImageFacts,
  source: Uint8Array,
  baked: BakedInput,
): ImageReport {
  const { bytes, info, cached, warnings } = baked;
  return {
    name: facts.name,
    encode: info.encode as ModelTexture['encode'],
    width: info.width,
    height: info.height,
    bytesBefore: facts.isGenerated ? 0 : source.length,
    bytesAfter: bytes.length,
    gpu: { before: facts.isGenerated ? 0 : gpuBytesOfImage(facts), ...gpuBytesOfBaked(baked) },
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

/** Takes back the variants whose source file turned out to be the smaller. */
function keepSmallerSources(model: Model, uses: Use[], baked: Map<Variant, BakedInput>): void {
  for (const [variant, { bytes }] of baked) {
    if (!variant.plainWebp?.mayKeepSource || bytes.length < model.images[variant.image].length)
      continue;
    baked.delete(variant);
    for (const use of uses.filter((each) => each.variant === variant))
      Object.assign(use, { variant: undefined, whyLeft: 'smaller than its WebP' });
  }
}

async function bakeNow(toBake: ModelToBake, baker: Baker): Promise<BakedModelFile> {
  const { model, otherChunks, files, sourceBytes } = await readModel(toBake);
  const { json } = model;
  const facts = await describeImages(model);
  const isWebp = toBake.options.encode === 'webp';
  const planner = new Planner(model, facts, toBake.options);
  for (const [index, material] of (json.materials ?? []).entries()) {
    const pairing =
      toBake.options.roughness && !isWebp
        ? await pairRoughness(model, facts, planner, index)
        : undefined;
    planner.addMaterial(material, pairing);
  }

  const { uses } = planner;
  if (isWebp) planWebp(uses, facts, toBake.options);
  const variants = [...new Set(uses.flatMap(({ variant }) => variant ?? []))];
  const baked = await bakeVariants(variants, model, facts, baker, toBake);
  keepSmallerSources(model, uses, baked);
  const images = [...baked].map(([{ image }, result]) =>
    reportBaked(image, facts[image], model.images[image], result),
  );
  const newFiles = new Map([...baked].map(([variant, { bytes }]) => [variant, bytes]));
  const changed = rewriteTextures(model, uses, newFiles, isWebp ? 'webp' : 'basis');
  for (const [index, image] of (json.images ?? []).entries()) {
    if (changed.has(index)) continue;
    images.push(await reportLeft(index, facts[index], model.images[index], uses));
    // Unlike a file, an embedded image must say its type.
    if (image.uri !== undefined)
      image.mimeType ??= facts[index].mimeType ?? 'application/octet-stream';
  }
  const bytes = writeGlb({ json, binary: packBuffers(model, changed), otherChunks });
  return {
    bytes,
    hash: shortHash(bytes),
    images: images.sort((a, b) => a.image - b.image),
    files,
    sourceBytes,
  };
}

/** From a model's files to one GLB. Each image goes through the cache and the pool on its own. */
export function bakeModelFile(toBake: ModelToBake, baker: Baker): Promise<BakedModelFile> {
  return modelLimit.run(() => bakeNow(toBake, baker));
}
