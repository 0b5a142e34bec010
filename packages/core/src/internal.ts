// Shared with the other mipwright packages, which pin this one's exact version.
// Not public: anything here may change in any release.
export {
  abortError,
  ByteSource,
  joinChunks,
  sourceOfBytes,
  withDownload,
} from './containers/byte-source.js';
export { checkStoredLevel, decodeLevel } from './containers/decode-level.js';
export type { ChainInfo, Header } from './containers/header.js';
export { writeKtx2Container } from './containers/ktx2-write.js';
export { writeMipw } from './containers/mipw.js';
export {
  chainOf,
  firstLevelWithin,
  fitChain,
  readHeader,
  storedLevels,
} from './containers/read-header.js';
export { errorAbout, messageOf, show } from './errors.js';
export { buildFromFile } from './image-files/build-from-file.js';
export { checkImageFile, decodingColorSpace } from './image-files/decode-image.js';
export { identify, SNIFFED_BYTES } from './image-files/identify.js';
export {
  choice,
  numberWhere,
  type OptionType,
  onOrOff,
  parseOptions,
  valueWhere,
} from './options/parse.js';
export { BUILD_OPTIONS, SHARED_OPTIONS } from './options/schema.js';
export { inputColorSpace, wrapOfAxis } from './options/settings.js';
export {
  bytesOf,
  FORMATS,
  hasAlpha,
  type TexelFormat,
  TYPES,
  type TypedArray,
  toBytes,
  typedView,
} from './pixels/formats.js';
export { checkSize, longestSide, MOST_TEXELS, showSize } from './plan.js';
export { urlOf } from './runtime/load-mipmaps.js';
