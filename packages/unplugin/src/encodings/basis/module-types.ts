// The parts of Basis Universal's JavaScript bindings that we call. ktx2-encoder declares few.

interface Deletable {
  delete(): void;
}

export interface BasisEncoder extends Deletable {
  setUASTC(isUastc: boolean): void;
  setCreateKTX2File(isKtx2: boolean): void;
  setMipGen(generates: boolean): void;
  setTexType(type: number): void;
  setPerceptual(isPerceptual: boolean): void;
  setQualityLevel(quality: number): void;
  setSliceSourceImage(
    index: number,
    data: Uint8Array,
    width: number,
    height: number,
    type: number,
  ): boolean;
  /** Gives the length of the file, or 0 on failure. */
  encode(output: Uint8Array): number;
}

export interface BasisFile extends Deletable {
  getFileDesc(): {
    hasAlphaSlices: boolean;
    numEndpoints: number;
    endpointPaletteOfs: number;
    endpointPaletteLen: number;
    numSelectors: number;
    selectorPaletteOfs: number;
    selectorPaletteLen: number;
    tablesOfs: number;
    tablesLen: number;
  };
  getImageLevelDesc(
    image: number,
    level: number,
  ): { rgbFileOfs: number; rgbFileLen: number; alphaFileOfs: number; alphaFileLen: number };
}

export interface Ktx2File extends Deletable {
  isValid(): boolean;
  startTranscoding(): number;
  transcodeImage(
    output: Uint8Array,
    level: number,
    layer: number,
    face: number,
    format: number,
    alphaForOpaqueFormats: number,
    channel0: number,
    channel1: number,
  ): number;
}

export interface BasisModule {
  BasisEncoder: new () => BasisEncoder;
  BasisFile: new (file: Uint8Array) => BasisFile;
  KTX2File: new (file: Uint8Array) => Ktx2File;
  transcoder_texture_format: { cTFRGBA32: { value: number } };
}
