// `encode=webp`. The page builds the levels, so one file serves all of an image's uses.
import { gltfSlots } from '@mipwright/core/internal';
import type { WebpDemands } from '../../encodings/plain-webp/error.js';
import type { ModelOptions } from '../options.js';
import type { ImageFacts } from './image-facts.js';
import type { Use, Variant } from './plan.js';
import { isSameSize, plannedSize } from './sizes.js';
import { channelsRead } from './slot-channels.js';

// Root mean squares, chosen so that close views of lit models stay above 36 dB after the GPU's
// block compression. `npm run bench -- models` measures that.
const COLOR_ERROR = 3;
const CHANNEL_ERROR = 4;
const ANGLE_ERROR = 1;
/** Below this roughness, reflections are sharp enough to show half the angle. */
const GLOSSY = 0.3;

function angleErrorOf({ name, slot, material }: Use): number {
  const clearcoat = material.extensions?.KHR_materials_clearcoat as
    | { clearcoatRoughnessFactor?: number }
    | undefined;
  const roughness =
    name === 'normalTexture'
      ? (material.pbrMetallicRoughness?.roughnessFactor ?? 1)
      : (clearcoat?.clearcoatRoughnessFactor ?? 0);
  // A material's `scale` multiplies the error with the bumps.
  return (ANGLE_ERROR * (roughness < GLOSSY ? 0.5 : 1)) / Math.max(1, Math.abs(slot.scale ?? 1));
}

function demandsOf(uses: Use[], mayKeepSource: boolean): WebpDemands {
  const channelsOf = ({ name, material }: Use) => channelsRead(name, material.alphaMode);
  const normals = uses.filter(({ options }) => options.normal);
  const colors = uses.filter(({ options }) => options.colorSpace !== 'linear');
  const data = uses.filter((use) => !normals.includes(use) && !colors.includes(use));
  const dataChannels = data.map(channelsOf).join('');
  return {
    colorError: colors.length > 0 ? COLOR_ERROR : undefined,
    channelErrors: [...'rgb'].map((name) =>
      dataChannels.includes(name) ? CHANNEL_ERROR : undefined,
    ),
    angleError: normals.length > 0 ? Math.min(...normals.map(angleErrorOf)) : undefined,
    readsAlpha: uses.some((use) => channelsOf(use).includes('a')),
    hidesClearTexels: uses.every(({ options }) => options.alpha === 'weighted'),
    mayKeepSource,
  };
}

/** The build options on which all the uses agree. Plain data stands in for the rest. */
function sharedOptions(uses: Use[]) {
  const isShared = ([name, value]: [string, unknown]) =>
    uses.every(({ options }) => String(options[name as keyof Use['options']]) === String(value));
  return {
    ...gltfSlots.DATA,
    ...Object.fromEntries(Object.entries(uses[0].options).filter(isShared)),
  };
}

function groupBy(uses: Use[], keyOf: (use: Use) => unknown): Use[][] {
  const groups = new Map<unknown, Use[]>();
  for (const use of uses) groups.set(keyOf(use), [...(groups.get(keyOf(use)) ?? []), use]);
  return [...groups.values()];
}

/** Gives each use its variant. An image that one use leaves as it is stays so for all. */
export function planWebp(uses: Use[], facts: ImageFacts[], given: ModelOptions): void {
  const { resize = 'none', maxSize, filter, quality } = given;
  for (const ofImage of groupBy(uses, ({ image }) => image)) {
    if (ofImage.some(({ whyLeft }) => whyLeft)) continue;
    const [{ image }] = ofImage;
    const baseSize = plannedSize(facts[image], { resize, maxSize });
    const keepsSize = isSameSize(baseSize, facts[image]);
    // Colour, numbers and normals are each scaled in their own way.
    const kindOf = ({ options }: Use) => keepsSize || `${options.colorSpace} ${options.normal}`;
    for (const group of groupBy(ofImage, kindOf)) {
      const variant: Variant = {
        image,
        baseSize,
        options: {
          ...sharedOptions(group),
          encode: 'webp',
          format: 'rgba',
          levels: 1,
          filter,
          quality,
        },
        plainWebp: demandsOf(group, keepsSize),
      };
      for (const use of group) use.variant = variant;
    }
  }
}
