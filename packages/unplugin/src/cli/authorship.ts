import { open, stat } from 'node:fs/promises';
import { ENCODINGS } from '../encodings/index.js';
import { errorCodeOf } from '../files.js';
import { KTX2_HEAD_BYTES, ktx2WriterOf } from '../image-files/ktx2-writer.js';
import { GLB_MARK } from '../models/file/glb.js';

export const BAKED_EXTENSIONS: string[] = [
  ...new Set(Object.values(ENCODINGS).map(({ extension }) => extension)),
];

/** The keyword and text of the PNG chunk that marks a sheet. */
export const SHEET_MARK = 'Software\0mipwright inspect';

/** `nothing` has no contents to lose. `foreign` is surely not ours; `unknown` may be damaged. */
export type Authorship = 'nothing' | 'baked' | 'sheet' | 'foreign' | 'unknown';

/** Enough of a file's start to tell its type and its writer. */
export async function headOf(file: string): Promise<Buffer> {
  const handle = await open(file);
  try {
    const { buffer, bytesRead } = await handle.read(
      Buffer.alloc(KTX2_HEAD_BYTES),
      0,
      KTX2_HEAD_BYTES,
      0,
    );
    return buffer.subarray(0, bytesRead);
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
  const bytes = await headOf(file);
  const head = bytes.toString('latin1');
  if (head === '') return 'nothing';
  if (head.startsWith('MIPW')) return 'baked';
  if (head.startsWith('glTF')) {
    if (head.includes(`JSON{${GLB_MARK}`)) return 'baked';
    return /^.{16}JSON\s*\{/s.test(head) ? 'foreign' : 'unknown';
  }
  if (head.startsWith('\x89PNG')) return head.includes(SHEET_MARK) ? 'sheet' : 'foreign';
  const writer = ktx2WriterOf(bytes);
  if (!writer) return 'unknown';
  return writer === 'mipwright' ? 'baked' : 'foreign';
}

export async function isBaked(file: string): Promise<boolean> {
  return (await authorshipOf(file).catch(() => undefined)) === 'baked';
}
