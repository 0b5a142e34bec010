// An extension that we do not know may read an image in a way that our levels would spoil.
import { BASISU, extensionsIn, type Gltf, IMAGE_EXTENSIONS, objectsIn } from '../gltf.js';

const MATERIAL_EXTENSIONS = [
  'anisotropy',
  'clearcoat',
  'diffuse_transmission',
  'iridescence',
  'pbrSpecularGlossiness',
  'sheen',
  'specular',
  'transmission',
  'volume',
].map((name) => `KHR_materials_${name}`);

/** Those whose textures the table of slots knows, or whose sources are no images. */
const KNOWN = [...MATERIAL_EXTENSIONS, ...IMAGE_EXTENSIONS, BASISU, 'EXT_materials_bump'];

/** The images that a texture may show, the one that loaders prefer first. */
export function imagesOfTexture({ textures }: Gltf, index: number): number[] {
  const { source, extensions } = textures?.[index] ?? {};
  const preferred = [BASISU, ...IMAGE_EXTENSIONS].map((name) => extensions?.[name]?.source);
  return [...preferred, source].filter((image) => image !== undefined);
}

/** For each image that an unknown extension seems to use, that extension's name. */
export function unknownUses(json: Gltf): Map<number, string> {
  const uses = new Map<number, string>();
  const noteTexture = (index: number, name: string) => {
    for (const image of imagesOfTexture(json, index)) uses.set(image, name);
  };
  for (const [name, extension] of extensionsIn(json)) {
    if (KNOWN.includes(name)) continue;
    for (const [, node] of objectsIn([extension])) {
      for (const [key, value] of Object.entries(node)) {
        for (const index of [value].flat(2).filter((item) => typeof item === 'number')) {
          if (/^index$|textures?(index)?$/i.test(key)) noteTexture(index, name);
          else if (/images?$/i.test(key)) uses.set(index, name);
        }
      }
    }
  }
  for (const [index, { extensions = {} }] of (json.textures ?? []).entries()) {
    const name = Object.keys(extensions).find((each) => !KNOWN.includes(each));
    if (!name) continue;
    noteTexture(index, name);
    const source = extensions[name]?.source;
    if (source !== undefined) uses.set(source, name);
  }
  return uses;
}
