import { errorAbout, headerOfFile, identify } from '@mipwright/core/internal';
import { readBakeInput } from '../baking/input.js';
import { showBytes, showSize } from '../baking/report.js';
import { ktx2WriterOf } from '../image-files/ktx2-writer.js';
import { isModelFile } from '../models/gltf.js';
import { onlyForImage } from '../models/options.js';
import type { BakeOptions } from '../options.js';
import { parseArguments, usageError } from './arguments.js';
import { isSameFile } from './paths.js';

type Header = NonNullable<Awaited<ReturnType<typeof headerOfFile>>>;

function encodingOf({ coding, formatName, source }: Header): string {
  if (source) return 'source';
  return coding === 'webp' ? coding : `ktx2 (${formatName ?? coding})`;
}

function storedAs({ levels, source }: Header, index: number): string {
  const bytes = showBytes(levels[index].length).padStart(11);
  if (!source || index >= source.builds) return bytes;
  return index === 0
    ? `${bytes}  the source image, which a reader builds from`
    : 'built'.padStart(11);
}

function describe(header: Header, bytes: number): string {
  const { info, levels } = header;
  const traits = [
    info.layout,
    info.tiles && `tiles ${info.tiles}`,
    info.colorSpace,
    `wrap ${info.wrap}`,
    info.alpha ?? (info.premultiplied && 'premultiplied'),
    info.flipY ? 'bottom row first' : 'top row first',
  ];
  const source = `source ${info.sourceWidth}x${info.sourceHeight}`;
  return [
    `${showSize(info)} ${info.format} ${info.type}, ${traits.filter(Boolean).join(', ')}`,
    `${source}, ${levels.length} levels, ${encodingOf(header)}, ${showBytes(bytes)}`,
    'level  size             stored',
    ...levels.map(
      (level, i) =>
        `${String(i).padStart(5)}  ${showSize(level).padEnd(11)} ${storedAs(header, i)}`,
    ),
  ].join('\n');
}

function kindOf(texture: Uint8Array): string {
  const isOurs = identify(texture) === 'mipw' || ktx2WriterOf(texture) === 'mipwright';
  return isOurs ? 'already baked' : 'a KTX2 texture from another tool';
}

/** A plain image is baked first, to show what the options would make of it. */
async function bakedBytes(file: string, options: BakeOptions): Promise<Uint8Array> {
  const { input } = await readBakeInput({ sources: [file], options });
  const [bytes] = input.images;
  if (await headerOfFile(bytes)) {
    if (Object.keys(options).length > 0)
      throw usageError(`It is ${kindOf(bytes)}, so baking options do not apply. Leave them out.`);
    return bytes;
  }
  const { bakeBytes } = await import('../baking/bake-bytes.js');
  return (await bakeBytes(input)).bytes;
}

async function list(file: string, options: BakeOptions, sheet?: string): Promise<string> {
  const bytes = await bakedBytes(file, options);
  const header = (await headerOfFile(bytes)) as Header;
  // Reading the levels checks them. Other tools' GPU formats can only be listed.
  if (header.coding !== 'gpu' || sheet) {
    // The codecs are loaded only now, so that a cached bake never pays for them.
    const chain = await (await import('./inspect/read-baked.js')).readBaked(bytes);
    if (sheet) await (await import('./inspect/sheet.js')).writeSheet(sheet, chain);
  }
  return describe(header, bytes.length);
}

async function compare(file: string, options: BakeOptions): Promise<string> {
  const { input } = await readBakeInput({ sources: [file], options });
  if (await headerOfFile(input.images[0])) {
    throw usageError(
      `It is ${kindOf(input.images[0])}. Give --compare the image that it was made from.`,
    );
  }
  return (await import('./inspect/compare.js')).compareEncodings(input);
}

/** Returns the exit code. */
export async function inspectCommand(args: string[]): Promise<number> {
  const { inputs, flags, options } = parseArguments(args, { sheet: 'string', compare: 'boolean' });
  if (inputs.length !== 1) throw usageError('Name one file to inspect.');
  const [file] = inputs;
  if (isModelFile(file)) throw usageError('inspect is for images. bake reports on a model.');
  onlyForImage(options);
  const sheet = flags.sheet as string | undefined;
  if (sheet === '') throw usageError('--sheet needs a value.');
  if (sheet && (await isSameFile(sheet, file)))
    throw usageError('--sheet would overwrite the file itself. Give it another name.');
  if (flags.compare && (sheet || options.encode)) {
    throw usageError('--compare tries every encoding. Leave out --encode and --sheet.');
  }
  try {
    console.log(await (flags.compare ? compare(file, options) : list(file, options, sheet)));
    return 0;
  } catch (error) {
    console.error(`error: ${errorAbout(file, error).message}`);
    return 1;
  }
}
