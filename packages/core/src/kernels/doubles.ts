import { LANE_INTEGER, LANE_UINT32 } from './constants.js';
import * as scalar from './scalar/index.js';

type Kernels = typeof scalar;
type Twinned = 'unpack' | 'pack' | 'halve' | 'gather';

export type DoubleKernels = { [Name in Twinned as `${Name}Doubles`]: Kernels[Name] };

function isInteger(lane: number): boolean {
  return lane === LANE_INTEGER || lane === LANE_UINT32;
}

/** In double precision only the busiest kernels have SIMD. The twins stand in for the rest. */
export function doubleKernelsOf(simd: DoubleKernels): Kernels {
  return {
    ...scalar,
    halve: simd.halveDoubles,
    gather: simd.gatherDoubles,
    unpack: (...args) => (isInteger(args[0]) ? simd.unpackDoubles : scalar.unpack)(...args),
    pack: (...args) => (isInteger(args[0]) ? simd.packDoubles : scalar.pack)(...args),
  };
}
