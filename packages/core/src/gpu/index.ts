// What the adapters and the baker use of this folder.
export { planMipmaps } from '../sizes/plan.js';
export { COMPRESSION, LONGEST_PLAIN_SIDE } from './compression.js';
export { formatsOffered } from './device.js';
export { formatOfBlocks, formatOfPixels, gpuBytesOf } from './formats.js';
export { flipChain, toGpuChain } from './gpu-chain.js';
export { baseSizeFor, planUpload, sizeLimitOf } from './plan-upload.js';
