import { open, stat } from 'node:fs/promises';
import { ENCODINGS } from '../encodings/index.js';
import { errorCodeOf } from '../files.js';
import { GLB_MARK } from '../models/file/glb.js';

export const BAKED_EXTENSIONS: string[] = [
  ...new Set(Object.values(ENCODINGS).map(({ extension }) => extension)),
];

/** The keyword and text of the PNG chunk that marks a sheet. */
export const SHEET_MARK = 'Software\0mipwright inspect';

const KTX2_MARK = 'KTXwriter\0mipwright\0';

/** Reaches past a KTX2's level index and format descriptor, into its keys. */
const HEAD_BYTES = 4096;

/** `nothing` has no contents to lose. `foreign` is surely not ours; `unknown` may be damaged. */
export type Authorship = 'nothing' | 'baked' | 'sheet' | 'foreign' | 'unknown';

async function headOf(file: string): Promise<string> {
  const handle = await open(file);
  try {
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0);
    return buffer.toString('latin1', 0, bytesRead);
  } finally {
    await handle.close();
  }
}

/** Who wrote a file, by its contents: a name proves nothing. */
export async function authorshipOf(file: string): Promise<Authorship> {
  try {
    if (!(await stat(file)).isFile()) return 'foreign';
  } catch (error) {
    if (errorCodeOf(error) === 'ENOENT') return 'nothing';
    throw error;
  }
  const head = await headOf(file);
  if (head === '') return 'nothing';
  if (head.startsWith('MIPW')) return 'baked';
  if (head.startsWith('glTF')) {
    if (head.includes(`JSON{${GLB_MARK}`)) return 'baked';
    return /^.{16}JSON\s*\{/s.test(head) ? 'foreign' : 'unknown';
  }
  if (head.startsWith('\x89PNG')) return head.includes(SHEET_MARK) ? 'sheet' : 'foreign';
  if (!head.startsWith('\xabKTX 20') || !head.includes('KTXwriter\0')) return 'unknown';
  return head.includes(KTX2_MARK) ? 'baked' : 'foreign';
}

export async function isBaked(file: string): Promise<boolean> {
  return (await authorshipOf(file).catch(() => undefined)) === 'baked';
}
