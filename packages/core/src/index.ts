export { buildMipmaps } from './build.js';
export { writeKtx2 } from './containers/ktx2-write.js';
export { MipmapError } from './errors.js';
export { decodeImage } from './image-files/decode-image.js';
export type { MipmapOptions } from './options/schema.js';
export type { Format, PixelType } from './pixels/formats.js';
export { planMipmaps } from './plan.js';
export {
  type LoadOptions,
  loadMipmaps,
  type ReadOptions,
  readMipmaps,
} from './runtime/load-mipmaps.js';
export type { BakedMipmaps, BakedModel, MipChain, MipLevel, PixelImage } from './types.js';
