// Exporters do not all write a file's name as a valid URI, and file systems do not all keep it as it
// was written.
import { readdir, stat } from 'node:fs/promises';
import path from 'node:path';

/** A stray % stands for itself, and bytes that are not UTF-8 are Latin-1. */
function percentDecoded(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return Buffer.from(escapes.replaceAll('%', ''), 'hex').toString('latin1');
    }
  });
}

/** The relative paths that a URI may stand for, the standard's reading first. */
export function readingsOf(uri: string): string[] {
  const spellings = [uri.replace(/[?#].*/s, ''), uri].flatMap((text) => [
    percentDecoded(text),
    text,
    percentDecoded(text.replaceAll('+', ' ')),
    percentDecoded(percentDecoded(text)),
    percentDecoded(text.replaceAll('&amp;', '&')).trim(),
  ]);
  // An archive from Windows may unpack to names that have a backslash in them.
  const separated = spellings.map((text) => text.replaceAll('\\', '/'));
  return [...new Set([...separated, ...spellings])];
}

const isFile = async (file: string) => (await stat(file).catch(() => undefined))?.isFile();

/** Windows and macOS ignore letter case, and macOS may store an accent apart from its letter. */
async function findIgnoringCase(folder: string, name: string): Promise<string | undefined> {
  const fold = (text: string) => text.normalize().toLowerCase();
  let found = folder;
  for (const step of name.split('/')) {
    const entries: string[] = await readdir(found).catch(() => []);
    const isLiteral = ['', '.', '..'].includes(step) || entries.includes(step);
    const matches = isLiteral ? [step] : entries.filter((entry) => fold(entry) === fold(step));
    // To pick one of two would be a guess.
    if (matches.length !== 1) return undefined;
    found = path.join(found, matches[0]);
  }
  return (await isFile(found)) ? found : undefined;
}

/** The first of `names` that is a file under its exact name, or else under one that differs in case. */
export async function findFile(folder: string, names: string[]): Promise<string | undefined> {
  for (const name of names) {
    if (await isFile(path.join(folder, name))) return path.join(folder, name);
  }
  for (const name of names) {
    const found = await findIgnoringCase(folder, name);
    if (found) return found;
  }
  return undefined;
}
