import { unlink } from 'node:fs/promises';
import path from 'node:path';
import { messageOf } from '@mipwright/core/internal';
import { isInside, retryWhileBusy } from '../../files.js';
import { BAKED_EXTENSIONS, isBaked } from '../authorship.js';
import { identitiesOf, identityOf, isGone, realPathOf } from '../paths.js';
import type { Progress } from '../progress.js';
import { type Listing, outputOf, type SaveManifest, sourcesOf } from './manifest.js';

export interface PruneScope {
  /** The output folder's real path. */
  folder: string;
  written: Listing[];
  /** The inputs of all shards, since another shard may have written an output but not listed it. */
  names: Set<string>;
  save: SaveManifest;
}

async function isOrphan({ name, entry }: Listing, { folder, names }: PruneScope): Promise<boolean> {
  if (names.has(name)) return false;
  // macOS may record É as E and an accent, where a checkout on Linux has one letter.
  const spellings = (text: string) => [text, text.normalize('NFC'), text.normalize('NFD')];
  const isRespelled = spellings(name).some((spelling) => names.has(spelling));
  const sources = sourcesOf(entry)
    .flatMap((source) => (isRespelled ? [source] : spellings(source)))
    .map((source) => path.resolve(folder, source));
  return sources.length > 0 && (await Promise.all(sources.map(isGone))).every(Boolean);
}

/** Resolves to whether the file was removed. */
async function remove(folder: string, output: string, why: string, log: Progress) {
  const file = path.join(folder, output);
  if (!isInside(folder, await realPathOf(file))) {
    log.warn(`${output} was not pruned: a link leads out of the output folder.`);
    return false;
  }
  if (!(await isBaked(file))) {
    log.warn(`${output} was not pruned: it is not a file that mipwright baked.`);
    return false;
  }
  try {
    await retryWhileBusy(file, () => unlink(file));
  } catch (error) {
    log.error(`${output} cannot be pruned (${messageOf(error)}).`);
    return false;
  }
  log.info(`${output}  pruned: ${why}`);
  return true;
}

/** Removes the outputs that are left over, and returns the listings that stay. */
export async function prune(
  listings: Listing[],
  scope: PruneScope,
  log: Progress,
): Promise<Listing[]> {
  const { folder, written } = scope;
  const orphans: Listing[] = [];
  const kept: Listing[] = [];
  for (const listing of listings) ((await isOrphan(listing, scope)) ? orphans : kept).push(listing);
  const inUse = await identitiesOf(kept.map(({ entry }) => path.join(folder, outputOf(entry))));
  const isSpare = async (output: string) => {
    const file = path.join(folder, output);
    return !(await isGone(file)) && !inUse.has(await identityOf(file));
  };

  // First, so that a run that fails or is killed leaves no entry whose file is gone.
  await scope.save(kept);
  const settled = [...written];
  for (const orphan of orphans) {
    const output = outputOf(orphan.entry);
    if (!(await isSpare(output))) continue;
    ((await remove(folder, output, 'its source is gone', log)) ? settled : kept).push(orphan);
  }
  // The manifest forgets a superseded file at once, so it is found by its name.
  for (const { name } of settled) {
    for (const output of BAKED_EXTENSIONS.map((extension) => name + extension)) {
      if ((await isSpare(output)) && (await isBaked(path.join(folder, output))))
        await remove(folder, output, 'superseded by another extension', log);
    }
  }
  return kept;
}
