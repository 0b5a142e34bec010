// What to call the things in other tools' KTX2 files that we do not decode.
import type { KTX2Container } from 'ktx-parse';

/** A run of VkFormat values (Vulkan 1.3, "Formats"). */
type Run = [first: number, last: number, name: string];

const PLAIN_RUNS: Run[] = [
  [1, 1, 'R4G4'],
  [51, 57, 'A8B8G8R8'],
  [9, 109, 'integer or swizzled'],
  [110, 121, '64-bit'],
  [124, 130, 'depth and stencil'],
];

/** What GPUs sample as it is, so that an engine's KTX2 loader may take it. */
const GPU_RUNS: Run[] = [
  [122, 122, 'B10G11R11 float'],
  [123, 123, 'E5B9G9R9 float'],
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

/** The Basis formats are told by their colour model: most have no VkFormat. */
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

function nameIn(runs: Run[], { vkFormat }: KTX2Container): string | undefined {
  return runs.find(([first, last]) => vkFormat >= first && vkFormat <= last)?.[2];
}

export function isGpuFormat(container: KTX2Container): boolean {
  return nameIn(GPU_RUNS, container) !== undefined;
}

export function formatName(container: KTX2Container): string {
  return (
    BASIS_MODELS[container.dataFormatDescriptor[0].colorModel] ??
    nameIn([...PLAIN_RUNS, ...GPU_RUNS], container) ??
    `unknown (vkFormat ${container.vkFormat})`
  );
}

export function schemeName({ supercompressionScheme: scheme }: KTX2Container): string {
  return SCHEMES[scheme] ?? `an unknown scheme (${scheme})`;
}
