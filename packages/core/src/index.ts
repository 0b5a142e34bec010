export { writeKtx2 } from './baked/ktx2-write.js';
export { type LoadOptions, loadMipmaps, type ReadOptions, readMipmaps } from './baked/load.js';
export { buildMipmaps } from './build.js';
export { decodeImage } from './decode/decode-image.js';
export { MipmapError } from './errors.js';
export type { MipmapOptions } from './options/schema.js';
export type { Format, PixelType } from './pixels/formats.js';
export { planMipmaps } from './plan.js';
export type { BakedMipmaps, MipChain, MipLevel, PixelImage } from './types.js';
