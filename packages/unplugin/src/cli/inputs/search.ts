import type { Dirent } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import path from 'node:path';
import { type GlobOptions, glob } from 'tinyglobby';
import { errorCodeOf, isInside } from '../../files.js';
import { realPathOf } from '../paths.js';

/** Why each path was passed over. */
export type Skipped = Map<string, string>;

/** The part of a `Dirent` that a crawler reads. */
type Item = Pick<Dirent, 'name' | 'isFile' | 'isDirectory' | 'isSymbolicLink'>;

/**
 * Lists folders for the glob library, which by itself ignores unreadable folders and lists a loop
 * of links twice. Each link is reported to it as the file or folder that the link points at.
 */
class Lister {
  /** Links that were followed, and later turned out to be part of a loop. */
  readonly detours: string[] = [];
  /** Shown as files, so that only those that match the pattern are reported. */
  readonly unusable: Skipped = new Map();
  private readonly links = new Set<string>();

  constructor(
    private readonly root: string,
    private readonly skipped: Skipped,
    private readonly isWanted: (file: string) => boolean,
  ) {}

  async list(folder: string): Promise<Item[]> {
    try {
      const entries = await readdir(folder, { withFileTypes: true });
      const items = entries.map((entry) => this.resolve(path.resolve(folder, entry.name), entry));
      return (await Promise.all(items)).filter((item) => item !== undefined);
    } catch (error) {
      const code = errorCodeOf(error);
      if (code !== 'ENOENT' && code !== 'ENOTDIR')
        this.skipped.set(path.resolve(folder), `the folder cannot be read (${code})`);
      return [];
    }
  }

  private async resolve(file: string, entry: Dirent): Promise<Item | undefined> {
    if (!this.isWanted(file)) return undefined;
    if (entry.isFile() || entry.isDirectory()) return entry;
    const target = await stat(file).catch(() => undefined);
    if (target?.isDirectory() && (await this.closesLoop(file))) {
      this.skipped.set(file, 'the link makes a loop');
      return undefined;
    }
    const isDirectory = target?.isDirectory() ?? false;
    if (!isDirectory && !target?.isFile())
      this.unusable.set(file, target ? 'it is not a regular file' : 'the link leads nowhere');
    return {
      name: entry.name,
      isFile: () => !isDirectory,
      isDirectory: () => isDirectory,
      isSymbolicLink: () => false,
    };
  }

  private async closesLoop(link: string): Promise<boolean> {
    this.links.add(link);
    const target = await realPathOf(link);
    const passed: string[] = [];
    for (let above = path.dirname(link); ; above = path.dirname(above)) {
      if (isInside(target, await realPathOf(above))) break;
      if (above === this.root || above === path.dirname(above)) return false;
      if (this.links.has(above)) passed.push(above);
    }
    this.detours.push(...passed);
    return true;
  }
}

/** Drops each file that lies behind a detour and was found by a shorter way too. */
async function withoutRepeats(files: string[], detours: string[]): Promise<string[]> {
  if (detours.length === 0) return files;
  const isBehind = (file: string) => detours.some((detour) => isInside(detour, file));
  const kept = files.filter((file) => !isBehind(file));
  const seen = new Set(await Promise.all(kept.map(realPathOf)));
  const behind = files.filter(isBehind).sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
  for (const file of behind) {
    const real = await realPathOf(file);
    if (!seen.has(real)) kept.push(file);
    seen.add(real);
  }
  return kept;
}

/** The files that match a pattern. What could not be searched is added to `skipped`. */
export async function search(
  root: string,
  pattern: string,
  skipped: Skipped,
  isWanted: (file: string) => boolean = () => true,
): Promise<string[]> {
  const lister = new Lister(root, skipped, isWanted);
  const list = (folder: string, _: unknown, done: (error: null, items: Item[]) => void) =>
    lister.list(folder).then((items) => done(null, items));
  const files = await glob(pattern, {
    cwd: root,
    absolute: true,
    expandDirectories: false,
    fs: { readdir: list } as unknown as GlobOptions['fs'],
  });
  const usable: string[] = [];
  for (const file of files.map((match) => path.resolve(match))) {
    const why = lister.unusable.get(file);
    if (why) skipped.set(file, why);
    else usable.push(file);
  }
  return withoutRepeats(usable, lister.detours);
}
