// What the adapters and the baker use of this folder.
export { formatsOffered } from './device.js';
export { formatOfBlocks, formatOfPixels, gpuBytesOf } from './formats.js';
export { flipChain, toGpuChain } from './gpu-chain.js';
export { planUpload, sizeLimitOf } from './plan-upload.js';
