import { readFile, stat } from 'node:fs/promises';
import path from 'node:path';
import { MipmapError } from '@mipwright/core';
import { shortHash } from '../../baking/baker.js';
import { removeAbandonedDrafts, writeAtomically } from '../../files.js';
import { authorshipOf } from '../authorship.js';
import { identitiesOf, identityOf, portablePath, realPathOf } from '../paths.js';
import { checkLock } from './lock.js';
import {
  type Listing,
  LOCK,
  MANIFEST,
  outputOf,
  readManifest,
  type Section,
  urlOf,
} from './manifest.js';

export interface Output {
  section: Section;
  name: string;
  /** The file's path in the folder. */
  output: string;
  /** Absolute paths. */
  sources: string[];
  bytes: Uint8Array;
  /** The `shortHash` of `bytes`. */
  hash: string;
  /** The rest of its manifest entry. */
  info: object;
}

/** What tells a file that we wrote from one that has taken its place. */
interface Receipt {
  hash: string;
  size: number;
  stamp: string | undefined;
}

/** Changes when a file is replaced. `undefined` if it is gone, or not of this size. */
async function stampOf(file: string, size: number): Promise<string | undefined> {
  const stats = await stat(file, { bigint: true }).catch(() => undefined);
  return stats?.size === BigInt(size) ? `${stats.ino}:${stats.mtimeNs}` : undefined;
}

async function isIntact(file: string, { hash, size, stamp }: Receipt): Promise<boolean> {
  if (stamp && stamp === (await stampOf(file, size))) return true;
  // Another run may have written the very same bytes.
  return readFile(file).then(
    (bytes) => shortHash(bytes) === hash,
    () => false,
  );
}

/** Writes a run's outputs, never over a file that is not ours, and lists what it wrote. */
export class OutputFolder {
  readonly written: Listing[] = [];
  private readonly namesByIdentity = new Map<string | undefined, string>();
  private readonly receipts = new Map<Listing, Receipt>();
  private lastWrite: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  private constructor(
    /** With links resolved, so that every spelling of --out records the same sources. */
    readonly path: string,
    private readonly listed: Set<string>,
    private readonly inputs: Set<string | undefined>,
  ) {}

  /** A manifest that cannot be updated stops the run here: before the work, not after it. */
  static async open(folder: string, inputs: string[]): Promise<OutputFolder> {
    const listed = (await readManifest(folder)).map(({ entry }) => outputOf(entry));
    await checkLock(path.join(folder, LOCK));
    await removeAbandonedDrafts(folder);
    return new OutputFolder(await realPathOf(folder), new Set(listed), await identitiesOf(inputs));
  }

  get hasEntries(): boolean {
    return this.listed.size > 0;
  }

  /** Resolves to false once the folder is closed. One at a time: two names may be one file. */
  write(output: Output): Promise<boolean> {
    const write = this.lastWrite.then(async () => {
      if (this.isClosed) return false;
      await this.writeNow(output);
      return true;
    });
    this.lastWrite = write.catch(() => {});
    return write;
  }

  /** After this, `written` is complete. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.lastWrite;
  }

  /**
   * Takes out of `written`, and returns, the outputs that another run has since pruned or replaced.
   * Pruning needs the manifest's lock, so under that lock the rest are sure to stay.
   */
  async dropLost(): Promise<Listing[]> {
    const lost: Listing[] = [];
    this.written.length = 0;
    for (const [listing, receipt] of this.receipts) {
      const file = path.join(this.path, outputOf(listing.entry));
      ((await isIntact(file, receipt)) ? this.written : lost).push(listing);
    }
    return lost;
  }

  private async writeNow({
    section,
    name,
    output,
    sources,
    bytes,
    hash,
    info,
  }: Output): Promise<void> {
    const file = path.join(this.path, output);
    const obstacle = await this.obstacleTo(output);
    if (obstacle) throw new MipmapError('invalid-file', `Its output ${file} ${obstacle}`);
    const paths = await Promise.all(sources.map((source) => portablePath(this.path, source)));
    await writeAtomically(file, bytes);
    const source = paths.length === 1 ? paths[0] : paths;
    const listing = { section, name, entry: { url: urlOf(output), ...info, source } };
    this.written.push(listing);
    this.receipts.set(listing, {
      hash,
      stamp: await stampOf(file, bytes.length),
      size: bytes.length,
    });
    const identity = await identityOf(file);
    if (identity) this.namesByIdentity.set(identity, name);
  }

  private async obstacleTo(output: string): Promise<string | undefined> {
    if ([MANIFEST, LOCK].includes(output.split('/')[0].toLowerCase()))
      return "would take the manifest's place. Rename its folder.";
    const file = path.join(this.path, output);
    const identity = await identityOf(file);
    if (this.inputs.has(identity)) return 'is an input too. Choose another --out folder.';
    const twin = this.namesByIdentity.get(identity);
    if (twin) return `is the same file as that of ${twin}. Rename one of them.`;
    const authorship = await authorshipOf(file);
    if (authorship === 'nothing' || authorship === 'baked') return undefined;
    // Baking again mends a damaged output.
    if (authorship === 'unknown' && this.listed.has(output)) return undefined;
    return 'exists, and mipwright did not bake it. Move it away, or choose another --out folder.';
  }
}
