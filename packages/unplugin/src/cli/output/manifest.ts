import { mkdir, readFile } from 'node:fs/promises';
import path from 'node:path';
import { type BakedMipmaps, MipmapError } from '@mipwright/core';
import { messageOf } from '@mipwright/core/internal';
import { errorCodeOf, writeAtomically } from '../../files.js';
import { BAKED_EXTENSIONS } from '../authorship.js';
import { realPathOf } from '../paths.js';
import { withLock } from './lock.js';

const VERSION = 1;
export const MANIFEST = 'manifest.json';
export const LOCK = `${MANIFEST}.lock`;

/** Its paths are relative to the manifest. The first release recorded no `source`. */
export interface Entry {
  url: string;
  source?: string | string[];
  [field: string]: unknown;
}

interface Shape {
  extensions: string[];
  /** Every field that we write but `url` and `source`, with the types that it may have. */
  fields: Record<string, string[]>;
}

/** The manifest's maps, and what an entry of ours looks like in each. */
const SECTIONS = {
  textures: {
    extensions: BAKED_EXTENSIONS,
    fields: {
      width: ['number'],
      height: ['number'],
      depth: ['number'],
      format: ['string'],
      type: ['string'],
      colorSpace: ['string'],
      levelCount: ['number'],
      sourceWidth: ['number'],
      sourceHeight: ['number'],
      encode: ['string'],
      layout: ['string', 'undefined'],
    } satisfies Record<Exclude<keyof BakedMipmaps, 'url'>, string[]>,
  },
  models: { extensions: ['.glb'], fields: {} },
} satisfies Record<string, Shape>;

export type Section = keyof typeof SECTIONS;

/** An entry, and where it stands. A manifest is a list of these. */
export interface Listing {
  section: Section;
  name: string;
  entry: Entry;
}

export function keyOf({ section, name }: Pick<Listing, 'section' | 'name'>): string {
  return `${section}/${name}`;
}

export function urlOf(output: string): string {
  return output.split('/').map(encodeURIComponent).join('/');
}

export function outputOf({ url }: Entry): string {
  return decodeURIComponent(url);
}

export function sourcesOf({ source = [] }: Entry): string[] {
  return [source].flat();
}

/** The fields that someone added to an entry. */
export function extrasOf({ section, entry }: Listing): Record<string, unknown> {
  const { url: _url, source: _source, ...rest } = entry;
  const isExtra = ([field]: [string, unknown]) => !Object.hasOwn(SECTIONS[section].fields, field);
  return Object.fromEntries(Object.entries(rest).filter(isExtra));
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isOutputUrl(url: unknown, { extensions }: Shape): boolean {
  if (typeof url !== 'string' || /[:?#]/.test(url)) return false;
  if (!extensions.some((extension) => url.endsWith(extension))) return false;
  try {
    const steps = decodeURIComponent(url).split(path.sep === '/' ? '/' : /[\\/]/);
    return steps.every((step) => step !== '' && step !== '..');
  } catch {
    return false;
  }
}

function faultOf(entry: unknown, shape: Shape): string | undefined {
  if (!isRecord(entry) || !isOutputUrl(entry.url, shape))
    return 'has no url of a baked file in this folder';
  for (const [field, types] of Object.entries(shape.fields)) {
    if (!types.includes(typeof entry[field])) return `has no valid ${field}`;
  }
  const isPath = (source: unknown) => typeof source === 'string' && source !== '';
  return sourcesOf(entry as Entry).every(isPath) ? undefined : 'has no valid source';
}

/** Windows PowerShell saves UTF-16. The decoder drops a byte-order mark. */
function textOf(bytes: Uint8Array): string {
  const encoding = { 255: 'utf-16le', 254: 'utf-16be' }[bytes[0]] ?? 'utf-8';
  return new TextDecoder(encoding, { fatal: true }).decode(bytes);
}

/** A folder's manifest, empty if there is no file. Refuses one that is not ours to rewrite. */
export async function readManifest(folder: string): Promise<Listing[]> {
  const file = path.join(folder, MANIFEST);
  const refusal = (why: string) =>
    new MipmapError(
      'invalid-file',
      `${file} is not a mipwright manifest: ${why}. Move it away, or choose another --out folder.`,
    );
  let manifest: unknown;
  try {
    manifest = JSON.parse(textOf(await readFile(file)));
  } catch (error) {
    if (errorCodeOf(error) === 'ENOENT') return [];
    if (errorCodeOf(error) === 'ENOTDIR')
      throw new MipmapError('invalid-file', `${folder} is not a folder. Choose another --out.`);
    throw refusal(`it cannot be read as JSON (${messageOf(error)})`);
  }
  if (!isRecord(manifest) || !isRecord(manifest.textures)) throw refusal('it has no textures map');
  const { version, ...sections } = manifest;
  if (Number.isInteger(version) && (version as number) > VERSION) {
    throw new MipmapError(
      'unsupported',
      `${file} is from a newer mipwright, or is not a mipwright manifest. ` +
        'Update mipwright, or choose another --out folder.',
    );
  }
  if (version !== VERSION) throw refusal(`its version is not ${VERSION}`);

  return Object.entries(sections).flatMap(([key, entries]) => {
    if (!Object.hasOwn(SECTIONS, key) || !isRecord(entries))
      throw refusal(`it holds ${JSON.stringify(key)}`);
    const section = key as Section;
    return Object.entries(entries).map(([name, entry]) => {
      const fault = faultOf(entry, SECTIONS[section]);
      if (fault) throw refusal(`${JSON.stringify(name)} ${fault}`);
      return { section, name, entry: entry as Entry };
    });
  });
}

function serialize(listings: Listing[]): string {
  const sorted = [...listings].sort((a, b) => (a.name < b.name ? -1 : 1));
  const manifest: Record<string, unknown> = { version: VERSION, textures: {} };
  for (const section of Object.keys(SECTIONS)) {
    const own = sorted.filter((listing) => listing.section === section);
    // Unlike an assignment, fromEntries takes `__proto__` for a name like any other.
    if (own.length > 0)
      manifest[section] = Object.fromEntries(own.map(({ name, entry }) => [name, entry]));
  }
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

export type SaveManifest = (listings: Listing[]) => Promise<void>;

/** Rewrites a folder's manifest, while other runs wait. `change` may `save` an interim state. */
export async function updateManifest(
  folder: string,
  change: (listings: Listing[], save: SaveManifest) => Promise<Listing[]>,
): Promise<void> {
  await mkdir(folder, { recursive: true });
  await withLock(path.join(folder, LOCK), async () => {
    // A manifest that is a link stays one. Unlike an output, it cannot be baked again.
    const file = await realPathOf(path.join(folder, MANIFEST));
    const save: SaveManifest = (listings) =>
      writeAtomically(file, serialize(listings), { flush: true });
    await save(await change(await readManifest(folder), save));
  });
}
