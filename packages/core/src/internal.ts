// Shared with the other mipwright packages, which pin this one's exact version.
// Not public: anything here may change in any release.
export { writeKtx2Container } from './containers/ktx2/write.js';
export { writeMipw } from './containers/mipw/container.js';
export { writeSourceMipw } from './containers/mipw/write-source.js';
export { headerOfFile } from './containers/read-header.js';
export { buildFromFiles } from './image-files/build-from-files.js';
export { identify } from './image-files/identify.js';
export { openImageFile } from './image-files/open-image-file.js';
export * as optionTypes from './options/option-types.js';
export { resolveSettings } from './options/settings.js';
export { didYouMean, fold } from './options/spelling.js';
export { TYPES } from './pixels/formats.js';
export * from './runtime/shared-names.js';
export { checkSize } from './sizes/plan.js';
export * as gltfSlots from './usage/gltf-slots.js';
