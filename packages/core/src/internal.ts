// Shared with the other mipwright packages, which pin this one's exact version.
// Not public: anything here may change in any release.
export { writeKtx2Container } from './containers/ktx2-write.js';
export { writeMipw } from './containers/mipw.js';
export { headerOfFile } from './containers/read-header.js';
export { writeSourceMipw } from './containers/source-write.js';
export { convertPixels } from './convert-pixels.js';
export { errorAbout, messageOf } from './errors.js';
export * as gltfSlots from './gltf-slots.js';
export { buildFromFiles } from './image-files/build-from-files.js';
export { openImageFile } from './image-files/open-image-file.js';
export * as optionTypes from './options/option-types.js';
export { parseOptions } from './options/parse.js';
export { SHARED_OPTIONS } from './options/schema.js';
export { inputColorSpace, resolveSettings } from './options/settings.js';
export { TYPES } from './pixels/formats.js';
export { checkSize } from './plan.js';
export { adaptChain } from './runtime/adapt-chain.js';
export { loadTexture } from './runtime/load-texture.js';
export { endWorkers } from './runtime/pool.js';
export { urlOf } from './runtime/url-of.js';
export { warnOnce } from './warnings.js';
