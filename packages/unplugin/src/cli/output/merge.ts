import path from 'node:path';
import type { Log } from '../../baking/report.js';
import { identityOf, isGone, isSameFile } from '../paths.js';
import { extrasOf, keyOf, type Listing, outputOf, sourcesOf } from './manifest.js';

async function warnOfOtherSource(folder: string, old: Listing, fresh: Listing, log: Log) {
  const [before, now] = [old, fresh].map(({ entry }) =>
    sourcesOf(entry).map((source) => path.resolve(folder, source)),
  );
  if (before.length === 0) return;
  if (before.length === now.length) {
    const matches = await Promise.all(before.map((file, i) => isSameFile(file, now[i])));
    if (matches.every(Boolean)) return;
  }
  const show = (files: string[]) => files.map((file) => path.relative('', file)).join(', ');
  log.warn(
    `${fresh.name}: ${show(now)} replaced the output of ${show(before)}. ` +
      'To keep both, give each run --base <a folder that holds both>.',
  );
}

/** Such names work on Linux, and become one file when the folder is copied to macOS or Windows. */
function warnOfLookAlikes(kept: Listing[], written: Listing[], log: Log): void {
  const fold = ({ entry }: Listing) => outputOf(entry).normalize().toLowerCase();
  const seen = new Map(kept.map((listing) => [fold(listing), listing.name]));
  for (const listing of written) {
    const twin = seen.get(fold(listing));
    seen.set(fold(listing), listing.name);
    if (twin === undefined) continue;
    log.warn(
      `${listing.name} and ${twin} differ only in letter case or Unicode form, so their outputs ` +
        'are one file on macOS or Windows. Rename one of them.',
    );
  }
}

/** Adds what a run wrote to the earlier listings, which stay for as long as their files do. */
export async function merge(
  folder: string,
  earlier: Listing[],
  written: Listing[],
  log: Log,
): Promise<Listing[]> {
  const fileOf = ({ entry }: Listing) => path.join(folder, outputOf(entry));
  const byKey = new Map(written.map((listing) => [keyOf(listing), listing]));
  const byIdentity = new Map<string | undefined, Listing>();
  for (const listing of written) byIdentity.set(await identityOf(fileOf(listing)), listing);
  byIdentity.delete(undefined);

  const kept: Listing[] = [];
  for (const old of earlier) {
    // Where the disk ignores case, a file is also replaced under another name.
    const fresh = byKey.get(keyOf(old)) ?? byIdentity.get(await identityOf(fileOf(old)));
    if (fresh) {
      await warnOfOtherSource(folder, old, fresh, log);
      byKey.set(keyOf(fresh), { ...fresh, entry: { ...fresh.entry, ...extrasOf(old) } });
    } else if (!(await isGone(fileOf(old)))) kept.push(old);
  }
  warnOfLookAlikes(kept, written, log);
  return [...kept, ...byKey.values()];
}
