// Shared with the other mipwright packages, which pin this one's exact version.
// Not public: anything here may change in any release.

export type { ChainInfo } from './chain.js';
export { writeKtx2Container } from './containers/ktx2/write.js';
export { writeMipw } from './containers/mipw/container.js';
export { writeSourceMipw } from './containers/mipw/write-source.js';
export { headerOfFile } from './containers/read-header.js';
export type { Compression } from './gpu/compression.js';
export type { Device, GpuApi } from './gpu/device.js';
export type { GpuFormat } from './gpu/formats.js';
export type { GpuChain } from './gpu/gpu-chain.js';
export { buildFromFiles } from './image-files/build-from-files.js';
export { identify } from './image-files/identify.js';
export { openImageFile } from './image-files/open-image-file.js';
export * as optionTypes from './options/option-types.js';
export { resolveSettings } from './options/settings.js';
export * as spelling from './options/spelling.js';
export { TYPES } from './pixels/formats.js';
export type { PixelsRequest } from './runtime/load/load-pixels.js';
export type { LoadedFile, TextureHandle } from './runtime/load/load-texture.js';
export * from './runtime/shared-names.js';
export type { Destination, TextureRequest, Transcode } from './runtime/texture-request.js';
export { checkSize } from './sizes/plan.js';
export * as gltfSlots from './usage/gltf-slots.js';
export type { Usage } from './usage/usage.js';
