// Points a document's textures at the baked images. No image or texture changes its index: the first
// variant of each takes its place, and further ones are added after the last.
import {
  BASISU,
  extensionsIn,
  type Gltf,
  IMAGE_EXTENSIONS,
  type Model,
  type Texture,
  WEBP,
} from '../gltf.js';
import type { Use, Variant } from './plan.js';
import { imagesOfTexture } from './unknown-uses.js';

/** How a document refers to one kind of baked image. */
const FORMATS = {
  basis: { extension: BASISU, mimeType: 'image/ktx2' },
  webp: { extension: WEBP, mimeType: 'image/webp' },
};

function withSource(
  { source: _, extensions, ...rest }: Texture,
  extension: string,
  source: number,
): Texture {
  const others = Object.entries(extensions ?? {}).filter(
    ([name]) => !IMAGE_EXTENSIONS.includes(name),
  );
  return { ...rest, extensions: { ...Object.fromEntries(others), [extension]: { source } } };
}

function listExtensions(json: Gltf, extension: string): void {
  const used = new Set([...extensionsIn(json)].map(([name]) => name));
  const isStale = (name: string) => IMAGE_EXTENSIONS.includes(name) && !used.has(name);
  for (const list of ['extensionsUsed', 'extensionsRequired'] as const) {
    json[list] = [...new Set([...(json[list] ?? []).filter((name) => !isStale(name)), extension])];
  }
}

/** Gives the indices of the images that have new bytes. */
export function rewriteTextures(
  model: Model,
  uses: Use[],
  files: Map<Variant, Uint8Array>,
  format: keyof typeof FORMATS,
): Set<number> {
  const { extension, mimeType } = FORMATS[format];
  const { json } = model;
  const { images = [], textures = [] } = json;
  const originals = { images: structuredClone(images), textures: [...textures] };
  const shown = textures.map((_, i) => imagesOfTexture(json, i));
  const bakedTextures = new Set(
    uses.filter(({ variant }) => variant).map(({ slot }) => slot.index),
  );
  // A use that keeps the original image needs the original texture.
  for (const { slot, variant } of uses) if (!variant) bakedTextures.delete(slot.index);
  const keptImages = new Set(shown.flatMap((list, i) => (bakedTextures.has(i) ? [] : list)));
  const changed = new Set<number>();
  const replace = (index: number, bytes: Uint8Array) => {
    images[index].mimeType = mimeType;
    model.images[index] = bytes;
    changed.add(index);
    return index;
  };
  const place = (variant: Variant) => {
    const { image } = variant;
    const { bufferView: _, ...copy } = originals.images[image];
    const isFree = !keptImages.has(image) && !changed.has(image);
    return replace(isFree ? image : images.push(copy) - 1, files.get(variant) as Uint8Array);
  };
  const sources = new Map([...files.keys()].map((variant) => [variant, place(variant)]));

  const indices = new Map<string, number>();
  for (const { slot, variant } of uses) {
    if (!variant) continue;
    const [original, source] = [slot.index, sources.get(variant) as number];
    const key = `${original} ${source}`;
    if (!indices.has(key)) {
      const isFree =
        bakedTextures.has(original) && textures[original] === originals.textures[original];
      const index = isFree ? original : textures.length;
      textures[index] = withSource(originals.textures[original], extension, source);
      indices.set(key, index);
    }
    slot.index = indices.get(key) as number;
    // The fallback of a WebP or AVIF is of no more use, and removing it would move other images.
    for (const image of shown[original]) {
      if (!keptImages.has(image) && !changed.has(image)) replace(image, model.images[source]);
    }
  }
  if (files.size > 0) listExtensions(json, extension);
  return changed;
}
