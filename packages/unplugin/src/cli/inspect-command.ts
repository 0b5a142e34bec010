import path from 'node:path';
import { readMipmaps } from '@mipwright/core';
import { errorAbout, headerOfFile } from '@mipwright/core/internal';
import { showBytes, showSize } from '../baking/report.js';
import { readSource, writeAtomically } from '../files.js';
import type { BakeOptions } from '../options.js';
import { parseArguments, usageError } from './arguments.js';

type Header = NonNullable<Awaited<ReturnType<typeof headerOfFile>>>;

function describe({ info, coding, formatName, levels }: Header, bytes: number): string {
  const traits = [
    info.colorSpace,
    `wrap ${info.wrap}`,
    info.premultiplied && 'premultiplied',
    info.flipY ? 'bottom row first' : 'top row first',
  ];
  return [
    `${showSize(info)} ${info.format} ${info.type}, ${traits.filter(Boolean).join(', ')}`,
    `source ${info.sourceWidth}x${info.sourceHeight}, ${levels.length} levels, ${coding === 'webp' ? coding : `ktx2 (${formatName ?? coding})`}, ${showBytes(bytes)}`,
    'level  size             stored',
    ...levels.map(
      (level, i) =>
        `${String(i).padStart(5)}  ${showSize(level).padEnd(11)} ${showBytes(level.length).padStart(11)}`,
    ),
  ].join('\n');
}

/** A plain image is baked first, to show what the options would make of it. */
async function bakedBytes(file: string, options: BakeOptions): Promise<Uint8Array> {
  const bytes = await readSource(file);
  if (await headerOfFile(bytes)) {
    if (Object.keys(options).length > 0)
      throw usageError('It is already baked, so baking options do not apply. Leave them out.');
    return bytes;
  }
  const { bakeBytes } = await import('../baking/bake-bytes.js');
  return (await bakeBytes({ images: [bytes], options })).bytes;
}

/** Returns the exit code. */
export async function inspectCommand(args: string[]): Promise<number> {
  const { inputs, flags, options } = parseArguments(args, { sheet: 'string' });
  if (inputs.length !== 1) throw usageError('Name one file to inspect.');
  const [file] = inputs;
  const sheet = flags.sheet as string | undefined;
  if (sheet && path.resolve(sheet) === path.resolve(file))
    throw usageError('--sheet would overwrite the file itself. Give it another name.');
  try {
    const bytes = await bakedBytes(file, options);
    const header = (await headerOfFile(bytes)) as Header;
    if (!['uastc', 'etc1s', 'gpu'].includes(header.coding) || sheet) {
      // The codecs are loaded only now, so that a cached bake never pays for them.
      const [{ decodeImage }, { drawSheet }] = await Promise.all([
        import('../image-files/index.js'),
        import('./sheet.js'),
      ]);
      const chain = await readMipmaps(bytes, { decodeImage });
      if (sheet) await writeAtomically(sheet, await drawSheet(chain));
    }
    console.log(describe(header, bytes.length));
    return 0;
  } catch (error) {
    console.error(`error: ${errorAbout(file, error).message}`);
    return 1;
  }
}
