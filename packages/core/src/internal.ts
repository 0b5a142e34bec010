// Shared with the other mipwright packages, which pin this one's exact version.
// Not public: anything here may change in any release.
export { abortError, ByteSource, joinChunks, sourceOfBytes, withDownload } from './baked/byte-source.js';
export type { ChainInfo, Contents } from './baked/contents.js';
export { checkStoredLevel, decodeLevel } from './baked/decode-level.js';
export { sealKtx2 } from './baked/ktx2-write.js';
export { urlOf } from './baked/load.js';
export { chainOf, firstLevelWithin, fitChain, readContents, storedLevels } from './baked/stream.js';
export { writeWebpContainer } from './baked/webp-container.js';
export { buildFromFile } from './decode/build-from-file.js';
export { checkImageFile, decodingColorSpace } from './decode/decode-image.js';
export { identify, SNIFFED_BYTES } from './decode/identify.js';
export { errorAbout, messageOf, show } from './errors.js';
export { choice, numberWhere, onOrOff, parseOptions, type Rule, valueWhere } from './options/rules.js';
export { BUILD_OPTIONS, SHARED_OPTIONS } from './options/schema.js';
export { inputColorSpace, wrapOfAxis } from './options/settings.js';
export {
  bytesOf,
  FORMATS,
  hasAlpha,
  type PixelKind,
  TYPES,
  type TypedArray,
  toBytes,
  typedView,
} from './pixels/formats.js';
export { checkSize, longestSide, MOST_TEXELS, showSize } from './plan.js';
