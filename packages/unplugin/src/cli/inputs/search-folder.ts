// Which of a folder's files are baked, and what the user is told of the others.
import path from 'node:path';
import { identify } from '@mipwright/core/internal';
import { BAKED_EXTENSIONS, headOf, isBaked } from '../authorship.js';
import { MANIFEST } from '../output/manifest.js';
import { type Skipped, search } from './search.js';

export interface LeftOut {
  /** What the user may well have meant to bake. */
  skipped: Skipped;
  /** What a folder holds beside pictures: notes, models, hidden folders. */
  others: Set<string>;
}

/** What a folder is searched for. A file that is named outright may have any extension. */
const IMAGE = /\.(png|jpe?g|webp|avif|gif|tiff?|svg|tga|bmp|hdr|exr)$/i;

/** Pictures and textures that a folder search does not take. */
const OTHER_PICTURES = new Set(
  (
    'psd psb xcf kra ora afphoto clip ase aseprite ai eps dds ktx ktx2 mipw basis pvr astc pkm ' +
    'crn vtf tx heic heif hif jxl jp2 j2k jpf jpx jxr wdp svgz ico icns cur pcx qoi sgi rgb rgba ' +
    'dpx cin pic pict rgbe pfm pbm pgm ppm pnm pam xbm xpm iff wbmp tpic targa vda icb vst pdn ' +
    'raw r16 r32 dng cr2 cr3 nef arw orf raf rw2'
  ).split(' '),
);

/** The glob library matches no name that has one of these. */
const LINE_BREAK = /[\n\r\u2028\u2029]/;

export const UNREAD = 'its format is not searched for. Export it as PNG, TIFF or EXR';

export function hasBakedExtension(file: string): boolean {
  return BAKED_EXTENSIONS.includes(path.extname(file));
}

/** Why a file that the search does not take is worth a warning, if it is a picture. */
async function whySkipped(file: string): Promise<string | undefined> {
  if (OTHER_PICTURES.has(path.extname(file).slice(1).toLowerCase())) return UNREAD;
  const head = await headOf(file).catch(() => Buffer.alloc(0));
  const fileType = identify(head);
  // These two signatures are shared by other text files.
  if (fileType === 'svg' && !head.includes('<svg')) return undefined;
  if (fileType === 'hdr' && !head.includes('FORMAT=')) return undefined;
  if (IMAGE.test(`.${fileType}`))
    return `it is a ${fileType?.toUpperCase()} image under another extension. Rename it, or name it in the command`;
  return OTHER_PICTURES.has(fileType ?? '') ? UNREAD : undefined;
}

export async function searchFolder(
  folder: string,
  { skipped, others }: LeftOut,
): Promise<string[]> {
  const isWanted = (file: string) => {
    const name = path.basename(file);
    const isHidden = name.startsWith('.');
    // macOS keeps a file's attributes in `._` and its name.
    const isImage = IMAGE.test(name) && !name.startsWith('._');
    if (LINE_BREAK.test(name)) skipped.set(file, 'its name has a line break. Rename it');
    else if (isHidden && isImage) skipped.set(file, 'it is hidden. Name it in the command');
    else if (isHidden || name === 'node_modules') others.add(file);
    else return true;
    return false;
  };
  const images: string[] = [];
  for (const file of await search(folder, '**', skipped, isWanted)) {
    if (IMAGE.test(file)) {
      images.push(file);
      continue;
    }
    if (path.basename(file) === MANIFEST) continue;
    if (hasBakedExtension(file) && (await isBaked(file))) continue;
    const why = await whySkipped(file);
    if (why) skipped.set(file, why);
    else others.add(file);
  }
  return images;
}
