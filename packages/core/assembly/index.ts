// The WebAssembly SIMD kernels. Each is described beside its twin in src/kernels/scalar.
export { bleedRow, countAlphas, remapAlphas } from './alpha';
export {
  fromP3,
  fromVectors,
  rebuildZ,
  restore,
  toLinear,
  toLuminance,
  toSrgb,
  weigh,
} from './color';
export { gatherDoubles, halveDoubles, packDoubles, unpackDoubles } from './doubles';
export { gather, halve, quarter } from './filter';
export { meanOfFields, meanOfIntegers } from './mean';
export { meanOfFloats } from './mean-float';
export { alphaToPlane, mixPlanes, testBetweenRows, testSamples } from './planes';
export { quarterRanges, scaleInRanges, settleRanges } from './ranges';
export { reduceSurface, toSurface } from './roughness';
export { decodeSrgb, decodeSrgbHalved, decodeSrgbQuartered, encodeSrgb } from './srgb-bytes';
export { pack, shuffle, unpack } from './storage';
