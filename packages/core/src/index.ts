export { buildMipmaps } from './build.js';
export { writeKtx2 } from './containers/ktx2/write.js';
export { MipmapError } from './errors.js';
export { decodeImage } from './image-files/browser/decode-image.js';
export type { MipmapOptions } from './options/schema.js';
export type { Format, PixelType } from './pixels/formats.js';
export {
  type LoadOptions,
  loadMipmaps,
  type ReadOptions,
  readMipmaps,
} from './runtime/load/load-mipmaps.js';
export { planMipmaps } from './sizes/plan.js';
export type { BakedMipmaps, BakedModel, MipChain, MipLevel, PixelImage } from './types.js';
