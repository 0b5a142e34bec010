/** Byte offsets in a KTX2 header (KTX 2.0, section 3). A range is an offset and then a length. */
export const AT = {
  pixelWidth: 20,
  pixelHeight: 24,
  levelCount: 40,
  supercompressionScheme: 44,
  descriptorRange: 48,
  keyValueRange: 56,
  globalDataRange: 64,
  levelIndex: 80,
};

/** An entry holds a level's offset, its length and its uncompressed length, as 64-bit numbers. */
export const INDEX_ENTRY_BYTES = 24;
