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
export { alphaToPlane, mixPlanes, testBetweenRows, testSamples } from './coverage/planes';
export { quarterRanges, scaleInRanges, settleRanges } from './coverage/ranges';
export { gatherDoubles, halveDoubles, packDoubles, unpackDoubles } from './doubles';
export { gather, halve, quarter } from './filter';
export { meanOfFields, meanOfIntegers } from './mean';
export { meanOfFloats } from './mean-float';
export { reduceSurface, toSurface } from './roughness';
export { decodeSrgb, decodeSrgbHalved, decodeSrgbQuartered, encodeSrgb } from './srgb-bytes';
export { pack, shuffle, unpack } from './storage';
