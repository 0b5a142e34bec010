// Three reads a normal map's format when it compiles a material, and never again. A material that
// was drawn before its map had loaded therefore takes Z from blue, which RG lacks.
import type { MipChain, MipmapOptions } from '@mipwright/core';
import { adaptChain, warnOnce } from '@mipwright/core/internal';
import { RED_GREEN_RGTC2_Format } from 'three';
import type { Target } from './renderer.js';
import type { Blocks } from './texture/shared-levels.js';

/** Older versions do not export this name. */
const RG11_EAC_FORMAT = 37490;
const RG_BLOCKS: number[] = [RED_GREEN_RGTC2_Format, RG11_EAC_FORMAT];

/** What to show, and to rebuild, for a texture that has been taken for RGBA. */
export function forRgbaShader<T extends MipChain | Blocks>(
  contents: T,
  target: Target,
  { normal, preset }: MipmapOptions,
): { contents: T | MipChain; target: Target } {
  if ('info' in contents) {
    if (RG_BLOCKS.includes(contents.levels.format)) warnOfLateBlocks();
    return { contents, target };
  }
  if (contents.format !== 'rg' || !target.gpu) return { contents, target };
  const withoutZ = { ...target, gpu: { ...target.gpu, rebuildsZ: false } };
  const shown = adaptChain(contents, { ...withoutZ, normal, preset, expectsNormals: true });
  // A rebuild sees one level at a time, so it must not guess again.
  return { contents: shown, target: { ...withoutZ, normal: shown.format !== 'rg' } };
}

function warnOfLateBlocks(): void {
  warnOnce(
    'late-rg-blocks',
    'A compressed texture of two channels was in use before it had loaded. As a normal map it ' +
      'draws black until you set material.needsUpdate. Use loadAsync to avoid that.',
  );
}
