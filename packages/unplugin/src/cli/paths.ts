import { lstat, realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import { errorCodeOf, isInside, relativePath } from '../files.js';

/** A file that merely cannot be reached, for want of permission say, is not gone. */
export function isGone(file: string): Promise<boolean> {
  return lstat(file).then(
    () => false,
    (error) => errorCodeOf(error) === 'ENOENT' || errorCodeOf(error) === 'ENOTDIR',
  );
}

/** The same for every path to one file: through a link, or in a letter case that a disk ignores. */
export async function identityOf(file: string): Promise<string | undefined> {
  try {
    const { dev, ino } = await stat(file, { bigint: true });
    // Some network drives do not number their files.
    return ino === 0n ? await realpath(file) : `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

export async function identitiesOf(files: string[]): Promise<Set<string | undefined>> {
  return new Set((await Promise.all(files.map(identityOf))).filter(Boolean));
}

export async function isSameFile(a: string, b: string): Promise<boolean> {
  if (path.resolve(a) === path.resolve(b)) return true;
  const identity = await identityOf(a);
  return identity !== undefined && identity === (await identityOf(b));
}

/** With links resolved, as far as the path exists yet. */
export async function realPathOf(file: string): Promise<string> {
  const whole = path.resolve(file);
  const parent = path.dirname(whole);
  return realpath(whole).catch(async () =>
    parent === whole ? whole : path.join(await realPathOf(parent), path.basename(whole)),
  );
}

/**
 * The relative path from a real folder to a file. Links above their common folder are resolved and
 * those below it are kept, so that the path stays right when the common folder is moved.
 */
export async function portablePath(realFolder: string, file: string): Promise<string> {
  for (let above = path.dirname(file); above !== path.dirname(above); above = path.dirname(above)) {
    const real = await realPathOf(above);
    if (isInside(real, realFolder))
      return relativePath(realFolder, path.join(real, path.relative(above, file)));
  }
  return relativePath(realFolder, file);
}
