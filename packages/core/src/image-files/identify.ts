// Tells files apart by their first bytes: names and content types are too often wrong.

/** As many as `identify` looks at. */
export const SNIFFED_BYTES = 256;

/** Matched in order against the bytes as Latin-1 text. */
const SIGNATURES = {
  ktx2: /^\xabKTX 20\xbb/,
  mipw: /^MIPW/,
  png: /^\x89PNG/,
  jpeg: /^\xff\xd8\xff/,
  gif: /^GIF8/,
  webp: /^RIFF.{4}WEBP/s,
  heic: /^.{4}ftyp(hei|hev)/s,
  avif: /^.{4}ftyp(avi|mif1|msf1)/s,
  tiff: /^(II[*+]\0|MM\0[*+])/,
  bmp: /^BM.{13}\0\0\0/s,
  hdr: /^#\?/,
  // biome-ignore lint/suspicious/noControlCharactersInRegex: the signature has one
  exr: /^v\/1\x01/,
  psd: /^8BPS/,
  dds: /^DDS /,
  lfs: /^version https:\/\/git-lfs/,
  html: /^(\xef\xbb\xbf)?\s*(<!--.*?-->\s*)?<(!doctype html|html|head|body|meta|script|title|h1)/is,
  svg: /^(\xef\xbb\xbf)?\s*<(svg|\?xml|!--|!doctype svg)/i,
  empty: /^$/,
};

export type FileType = keyof typeof SIGNATURES;

const EXPORT_IT = 'Export it as PNG or JPEG.';
const BAKED = 'It is already baked: load it with MipmapLoader or loadMipmaps.';
const DESCRIPTIONS: Partial<Record<FileType, string>> = {
  empty: 'The file is empty. Save or copy it again.',
  lfs: 'It is a Git LFS pointer, not the file itself. Run `git lfs pull`.',
  html: 'It is an HTML page, perhaps an error page or the app itself. Check the URL, and that the file is deployed.',
  psd: `It is a Photoshop (PSD) document. ${EXPORT_IT}`,
  dds: `It is a DDS texture. ${EXPORT_IT}`,
  heic: `It is a HEIC photo. ${EXPORT_IT}`,
  ktx2: BAKED,
  mipw: BAKED,
};

export function identify(bytes: Uint8Array): FileType | undefined {
  let start = String.fromCharCode(...bytes.subarray(0, SNIFFED_BYTES));
  // Markup may be saved as UTF-16.
  if (/^(\xff\xfe|\xfe\xff)/.test(start)) start = start.slice(2).replaceAll('\0', '');
  return (Object.keys(SIGNATURES) as FileType[]).find((fileType) =>
    SIGNATURES[fileType].test(start),
  );
}

/** What the file is, where that alone is why it cannot be decoded as an image. */
export function whyNoImage(fileType: FileType | undefined): string | undefined {
  return fileType && DESCRIPTIONS[fileType];
}

/** What a file is that was expected to be baked. */
export function describeFile(bytes: Uint8Array): string {
  const fileType = identify(bytes);
  if (!fileType)
    return 'Its first bytes are those of neither KTX2 nor .mipw. Check the URL, or bake it again.';
  return (
    whyNoImage(fileType) ??
    `It is a plain ${fileType.toUpperCase()} image. Load it with loadChain, or import it with ` +
      `?mipmaps; if you did, mipwright's plugin is not set up in the bundler.`
  );
}
