// Finds a scene's textures, and asks the slots that hold them what they are for.
import { MipmapError } from '@mipwright/core';
import { type Usage, usages } from '@mipwright/core/internal';
import { type Material, type Object3D, ObjectSpaceNormalMap, type Texture } from 'three';

/** What `upgradeTextures` searches. */
export type Root = Object3D | Material | readonly (Object3D | Material)[];

/** One place that holds a texture. */
export interface Slot {
  /** `undefined` in a uniform or a node, whose use is unknown. */
  usage: Usage | undefined;
  material?: Material;
  /** The shader of this slot works out the Z of a normal map of two channels. */
  rebuildsZ?: boolean;
  isEnvironment?: boolean;
}

type Add = (texture: Texture, slot: Slot) => void;

const COLOR_SLOTS = ['emissiveMap', 'lightMap', 'matcap', 'sheenColorMap', 'specularColorMap'];
/** Below this, a blended material's alpha test only spares the depth buffer, and cuts no shape. */
const LEAST_BLENDED_CUTOFF = 0.25;

/** By its name alone. `undefined` for a name that is no slot. */
export function kindOfSlot(name: string): 'color' | 'normal' | 'data' | undefined {
  if (name === 'map' || COLOR_SLOTS.includes(name)) return 'color';
  if (/normalMap$/i.test(name)) return 'normal';
  return name.endsWith('Map') ? 'data' : undefined;
}

function isTexture(value: unknown): value is Texture {
  return (value as Texture | null)?.isTexture === true;
}

function usageOfSlot(name: string, material: Material): Usage | undefined {
  const { alphaTest, transparent, opacity, alphaHash, alphaToCoverage } = material;
  const cutsOut = alphaTest > 0 && (!transparent || alphaTest >= LEAST_BLENDED_CUTOFF);
  if (name === 'map' && cutsOut) return usages.cutoutUsage(alphaTest, opacity);
  if (name === 'alphaMap' && cutsOut) {
    return { ...usages.cutoutUsage(alphaTest, opacity), hasOpacity: false, isMask: true };
  }
  const kind = kindOfSlot(name);
  return (
    kind && { kind, hasOpacity: name === 'map' && (transparent || alphaHash || alphaToCoverage) }
  );
}

/** Searches uniforms, with their arrays and structs, and graphs of nodes. */
function addUnknownUses(value: unknown, add: Add, seen: Set<unknown>): void {
  if (Object(value) !== value || seen.has(value)) return;
  seen.add(value);
  const node = value as { isNode?: boolean; value?: unknown; getChildren(): Iterable<unknown> };
  let parts: unknown[] = [];
  if (isTexture(value)) add(value, { usage: undefined });
  else if (node.isNode) parts = [node.value, ...node.getChildren()];
  else if (Array.isArray(value) || value?.constructor === Object) parts = Object.values(node);
  for (const part of parts) addUnknownUses(part, add, seen);
}

function addMaterial(material: Material, add: Add): void {
  const isCustom = 'isShaderMaterial' in material;
  const isObjectSpace =
    'normalMapType' in material && material.normalMapType === ObjectSpaceNormalMap;
  const seen = new Set();
  for (const [name, value] of Object.entries(material)) {
    if (isTexture(value)) {
      const usage = isCustom ? undefined : usageOfSlot(name, material);
      const rebuildsZ = name === 'normalMap' && !isObjectSpace;
      add(value, { usage, material, rebuildsZ, isEnvironment: name === 'envMap' });
    } else if (name === 'uniforms' || name.endsWith('Node')) {
      addUnknownUses(value, add, seen);
    }
  }
}

const MATERIAL_KEYS = [
  'material',
  'customDepthMaterial',
  'customDistanceMaterial',
  'overrideMaterial',
];

export function findSlots(root: Root): Map<Texture, Slot[]> {
  const slots = new Map<Texture, Slot[]>();
  const add: Add = (texture, slot) => slots.set(texture, [...(slots.get(texture) ?? []), slot]);
  const materials = new Set<Material>();
  const addObject = (object: Object3D) => {
    const fields = object as unknown as Record<string, unknown>;
    for (const material of MATERIAL_KEYS.flatMap((key) => fields[key] ?? [])) {
      if ((material as Material | null)?.isMaterial) materials.add(material as Material);
    }
    for (const texture of [fields.background, fields.environment].filter(isTexture)) {
      add(texture, { usage: undefined, isEnvironment: true });
    }
  };
  for (const each of [root].flat()) {
    if ((each as Material | undefined)?.isMaterial) materials.add(each as Material);
    else if ((each as Object3D | undefined)?.isObject3D) (each as Object3D).traverse(addObject);
    else {
      throw new MipmapError(
        'invalid-option',
        'upgradeTextures takes an Object3D, a Material or a list of them. Of a glTF file, pass gltf.scene.',
      );
    }
  }
  for (const material of materials) addMaterial(material, add);
  return slots;
}
