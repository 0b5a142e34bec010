import { stat } from 'node:fs/promises';
import path from 'node:path';
import picomatch from 'picomatch';
import { glob, isDynamicPattern } from 'tinyglobby';
import { relativePath } from '../files.js';
import { usageError } from './arguments.js';

export interface Input {
  file: string;
  /** Its path from the folder that all the inputs share, which no two of them have in common. */
  name: string;
}

/** What a folder is searched for. A file that is named outright may have any extension. */
const IMAGES = '**/*.{png,jpg,jpeg,webp,avif,gif,tif,tiff,svg,tga,bmp,hdr,exr}';

function isInside(folder: string, file: string): boolean {
  const relative = relativePath(folder, file);
  return relative !== '..' && !relative.startsWith('../') && !path.isAbsolute(relative);
}

async function expand(argument: string): Promise<{ base: string; files: string[] }> {
  const whole = path.resolve(argument);
  const found = await stat(whole).catch(() => undefined);
  if (found?.isDirectory()) {
    const files = await glob(IMAGES, {
      cwd: whole,
      absolute: true,
      caseSensitiveMatch: false,
      ignore: ['**/node_modules'],
    });
    return { base: whole, files };
  }
  // A missing file is reported with the other failures.
  if (found || !isDynamicPattern(argument)) return { base: path.dirname(whole), files: [whole] };
  const { base, glob: pattern } = picomatch.scan(argument);
  const files = await glob(pattern, {
    cwd: path.resolve(base),
    absolute: true,
    expandDirectories: false,
  });
  return {
    base: path.resolve(base),
    files: files.filter((file) => !/\.(ktx2|mipw)$|\/manifest\.json$/.test(file)),
  };
}

/**
 * The files that the arguments name, each once, sorted by name. `empty` lists the arguments that
 * name none.
 */
export async function findInputs(args: string[]): Promise<{ inputs: Input[]; empty: string[] }> {
  const expanded = await Promise.all(args.map(expand));
  let root = expanded[0].base;
  while (!expanded.every(({ base }) => isInside(root, base))) {
    if (root === path.dirname(root))
      throw usageError('The inputs are on different drives. Bake each drive in a run of its own.');
    root = path.dirname(root);
  }
  const names = new Set(
    expanded.flatMap(({ files }) => files.map((file) => relativePath(root, file))),
  );
  return {
    inputs: [...names].sort().map((name) => ({ name, file: path.join(root, name) })),
    empty: args.filter((_, i) => expanded[i].files.length === 0),
  };
}

/** Which of the sorted inputs belong to `--shard i/n`. */
export function shardFilter(shard: string): (input: Input, index: number) => boolean {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(shard)?.slice(1).map(Number) ?? [0, 0];
  if (index < 1 || index > count)
    throw usageError(`Invalid --shard: "${shard}". Use i/n with i from 1 to n, as in 2/4.`);
  return (_, position) => position % count === index - 1;
}
