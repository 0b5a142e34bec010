// The parts of a glTF document that baking reads. All else is carried along as it is.
import { MipmapError } from '@mipwright/core';
import type { gltfSlots } from '@mipwright/core/internal';

export const BASISU = 'KHR_texture_basisu';
export const WEBP = 'EXT_texture_webp';
export const MESHOPT = ['EXT_meshopt_compression', 'KHR_meshopt_compression'];
/** The extensions that give a texture an image in another format, which loaders prefer. */
export const IMAGE_EXTENSIONS = [WEBP, 'EXT_texture_avif'];

export interface Range {
  buffer: number;
  byteOffset?: number;
  byteLength: number;
}

export interface Image {
  name?: string;
  uri?: string;
  mimeType?: string;
  bufferView?: number;
}

export interface Texture {
  source?: number;
  sampler?: number;
  extensions?: Record<string, { source?: number }>;
}

export interface Accessor {
  bufferView?: number;
  byteOffset?: number;
  componentType: number;
  normalized?: boolean;
  count: number;
  sparse?: object;
}

export interface Primitive {
  attributes?: Record<string, number>;
  indices?: number;
  material?: number;
  mode?: number;
  extensions?: { KHR_materials_variants?: { mappings?: { material?: number }[] } };
}

export interface Gltf {
  asset: { version: string };
  buffers?: { uri?: string; byteLength: number; extensions?: Record<string, object> }[];
  bufferViews?: (Range & { byteStride?: number; extensions?: Record<string, Range> })[];
  accessors?: Accessor[];
  meshes?: { primitives?: Primitive[] }[];
  images?: Image[];
  textures?: Texture[];
  samplers?: gltfSlots.Sampler[];
  materials?: gltfSlots.Material[];
  extensionsUsed?: string[];
  extensionsRequired?: string[];
}

/** A document with all that it refers to. A buffer that a decoder fills has no bytes. */
export interface Model {
  json: Gltf;
  buffers: (Uint8Array | undefined)[];
  images: Uint8Array[];
}

export function isModelFile(file: string): boolean {
  return /\.(glb|gltf)$/i.test(file);
}

export function damagedModel(what: string, cause?: unknown): MipmapError {
  return new MipmapError('invalid-file', `The model is damaged: ${what}. Export it again.`, {
    cause,
  });
}

export function imageName({ images = [] }: Gltf, index: number): string {
  const { name, uri } = images[index];
  const file = uri?.startsWith('data:') ? undefined : uri;
  return String(file ?? (name || `image ${index}`));
}

/** Every object and array under `node`, with the key that holds it. `extras` are the app's own. */
export function* objectsIn(node: object): Generator<[key: string, value: Record<string, unknown>]> {
  for (const [key, value] of Object.entries(node)) {
    if (typeof value !== 'object' || value === null || key === 'extras') continue;
    yield [key, value];
    yield* objectsIn(value);
  }
}

/** The name and the value of each use of an extension. */
export function* extensionsIn(node: object): Generator<[name: string, value: object]> {
  for (const [key, extensions] of objectsIn(node)) {
    if (key !== 'extensions') continue;
    for (const [name, value] of Object.entries(extensions)) yield [name, Object(value)];
  }
}
