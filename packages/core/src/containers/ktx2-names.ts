// What to call the things in other tools' KTX2 files that we do not read.
import type { KTX2Container } from 'ktx-parse';

/** Runs of VkFormat values (Vulkan 1.3, "Formats"), as first, last and name. */
const FORMAT_RUNS: [first: number, last: number, name: string][] = [
  [1, 1, 'R4G4'],
  [51, 57, 'A8B8G8R8'],
  [9, 109, 'integer or swizzled'],
  [110, 121, '64-bit'],
  [122, 122, 'B10G11R11 float'],
  [123, 123, 'E5B9G9R9 float'],
  [124, 130, 'depth and stencil'],
  [131, 134, 'BC1'],
  [135, 136, 'BC2'],
  [137, 138, 'BC3'],
  [139, 140, 'BC4'],
  [141, 142, 'BC5'],
  [143, 144, 'BC6H'],
  [145, 146, 'BC7'],
  [147, 152, 'ETC2'],
  [153, 156, 'EAC'],
  [157, 184, 'ASTC'],
  [1000054000, 1000054007, 'PVRTC'],
  [1000066000, 1000066013, 'ASTC HDR'],
];

/** The Basis formats have no VkFormat, only a colour model. */
const BASIS_MODELS: Record<number, string | undefined> = {
  163: 'ETC1S',
  166: 'UASTC',
  167: 'UASTC HDR',
  168: 'UASTC HDR',
};

const SCHEMES: Record<number, string | undefined> = {
  1: 'BasisLZ (ETC1S)',
  3: 'zlib',
  4: 'UASTC HDR 6x6',
};

export function formatName({ vkFormat, dataFormatDescriptor }: KTX2Container): string {
  const run = FORMAT_RUNS.find(([first, last]) => vkFormat >= first && vkFormat <= last);
  return (
    run?.[2] ?? BASIS_MODELS[dataFormatDescriptor[0].colorModel] ?? `unknown (vkFormat ${vkFormat})`
  );
}

export function schemeName({ supercompressionScheme: scheme }: KTX2Container): string {
  return SCHEMES[scheme] ?? `an unknown scheme (${scheme})`;
}
