import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import path from 'node:path';
import picomatch from 'picomatch';
import { isDynamicPattern } from 'tinyglobby';
import { isInside, relativePath, withForwardSlashes } from '../../files.js';
import { isModelFile } from '../../models/gltf.js';
import { NEGATION } from '../../plugin/rules.js';
import { usageError } from '../arguments.js';
import { isBaked } from '../authorship.js';
import { MANIFEST } from '../output/manifest.js';
import { realPathOf } from '../paths.js';
import { search } from './search.js';
import { hasBakedExtension, type LeftOut, searchFolder, UNREAD } from './search-folder.js';

export interface Input {
  file: string;
  /** Its path from the base folder, which no two inputs have in common. */
  name: string;
}

export interface Found extends LeftOut {
  /** Each file once, sorted by name. */
  inputs: Input[];
  /** Every file, in the order of the arguments. Within a folder or a glob, 2 comes before 10. */
  inOrder: string[];
  /** The arguments that name no file. */
  empty: string[];
  /** The arguments whose file or folder is not there. */
  missing: string[];
}

const NUMBER_ORDER = new Intl.Collator('en', { numeric: true });

async function searchGlob(base: string, pattern: string, { skipped }: LeftOut): Promise<string[]> {
  const files: string[] = [];
  for (const file of await search(base, pattern, skipped)) {
    if (path.basename(file) === MANIFEST || (isModelFile(file) && (await isBaked(file)))) continue;
    if (!hasBakedExtension(file)) files.push(file);
    else if (!(await isBaked(file))) skipped.set(file, UNREAD);
  }
  return files;
}

const unescaped = (text: string) => text.replace(/\\([()[\]{}!])/g, '$1');

/** A folder that exists is taken by its name, though `Pack (1)` could be read as a pattern. */
async function splitGlob(argument: string): Promise<{ base: string; pattern: string }> {
  const scanned = picomatch.scan(argument, { nonegate: true });
  let base = path.resolve(existsSync(scanned.base) ? scanned.base : unescaped(scanned.base));
  const steps = scanned.glob.split('/');
  while (steps.length > 1) {
    const folder = path.join(base, unescaped(steps[0]));
    if (!(await stat(folder).catch(() => undefined))?.isDirectory()) break;
    base = folder;
    steps.shift();
  }
  return { base, pattern: steps.join('/') };
}

async function expand(argument: string, leftOut: LeftOut) {
  const whole = path.resolve(argument);
  const found = await stat(whole).catch(() => undefined);
  if (found?.isDirectory())
    return { base: whole, files: await searchFolder(whole, leftOut), exists: true };
  // A missing file is reported with the other failures.
  const glob = withForwardSlashes(argument);
  if (found || !isDynamicPattern(glob))
    return { base: path.dirname(whole), files: [whole], exists: found !== undefined };
  const { base, pattern } = await splitGlob(glob);
  const exists = (await stat(base).catch(() => undefined)) !== undefined;
  return { base, files: await searchGlob(base, pattern, leftOut), exists };
}

function sharedFolder(folders: string[]): string {
  let root = folders[0];
  while (!folders.every((folder) => isInside(root, folder))) {
    if (root === path.dirname(root))
      throw usageError('The inputs are on different drives. Bake each drive in a run of its own.');
    root = path.dirname(root);
  }
  return root;
}

async function nameWithin(base: string, file: string): Promise<string> {
  if (file !== base && isInside(base, file)) return relativePath(base, file);
  // The two may be spelled through different links.
  const realBase = await realPathOf(base);
  for (let above = path.dirname(file); above !== path.dirname(above); above = path.dirname(above)) {
    if ((await realPathOf(above)) === realBase) return relativePath(above, file);
  }
  throw usageError(`${file} is not inside --base ${base}. Name a folder that holds every input.`);
}

const nothingLeftOut = (): LeftOut => ({ skipped: new Map(), others: new Set() });

/** A file's own name may start with `!`. */
function isNegation(argument: string): boolean {
  return NEGATION.test(argument) && !existsSync(argument);
}

async function excludedBy(negations: string[]): Promise<Set<string>> {
  const expanded = await Promise.all(
    negations.map((argument) => expand(argument.slice(1), nothingLeftOut())),
  );
  return new Set(expanded.flatMap(({ files }) => files));
}

/** What the arguments name. `base` defaults to the folder that they all share. */
export async function findInputs(given: string[], base?: string): Promise<Found> {
  const negations = given.filter(isNegation);
  const args = given.filter((argument) => !negations.includes(argument));
  if (args.length === 0)
    throw usageError(`${given[0]} only leaves files out. Name the folder or glob to bake too.`);
  const leftOut = nothingLeftOut();
  const expanded = await Promise.all(args.map((argument) => expand(argument, leftOut)));
  const empty = args.filter((_, i) => expanded[i].files.length === 0);
  const excluded = await excludedBy(negations);
  for (const one of expanded) one.files = one.files.filter((file) => !excluded.has(file));
  const root = base ? path.resolve(base) : sharedFolder(expanded.map((one) => one.base));
  const files = new Map<string, string>();
  for (const file of expanded.flatMap((one) => one.files)) {
    files.set(await nameWithin(root, file), file);
    // Another argument may name what a search left out.
    leftOut.skipped.delete(file);
    leftOut.others.delete(file);
  }
  return {
    inputs: [...files]
      .map(([name, file]) => ({ name, file }))
      .sort((a, b) => (a.name < b.name ? -1 : 1)),
    inOrder: expanded.flatMap((one) => [...one.files].sort(NUMBER_ORDER.compare)),
    empty,
    missing: args.filter((_, i) => !expanded[i].exists),
    ...leftOut,
  };
}

/** Which of the sorted inputs belong to `--shard i/n`. */
export function shardFilter(shard: string): (input: unknown, index: number) => boolean {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(shard)?.slice(1).map(Number) ?? [0, 0];
  if (index < 1 || index > count)
    throw usageError(`Invalid --shard: "${shard}". Use i/n with i from 1 to n, as in 2/4.`);
  return (_, position) => position % count === index - 1;
}
