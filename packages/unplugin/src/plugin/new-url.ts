// For Vite, Rollup and Rolldown: `new URL('./a.png?mipmaps', import.meta.url)` becomes an import,
// so that it is resolved, watched and emitted as any other.
import { MIPMAPS_QUERY, splitImport } from './query.js';
import { newUrlWarning, type Reference } from './references.js';

interface Importer {
  /** As messages show it. */
  name: string;
  canResolve(path: string): Promise<boolean>;
  warn(text: string): void;
}

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/** In a URL, unlike an import, a bare name is relative and `%20` is a space. */
async function importFor(url: string, importer: Importer): Promise<string | undefined> {
  const { file, query } = splitImport(url);
  const paths = /^\.{0,2}\//.test(file) ? [file] : [`./${file}`, file];
  for (const path of new Set([...paths.map(decoded), ...paths])) {
    if (await importer.canResolve(path)) return path + query;
  }
  return undefined;
}

/** Nothing moves, so the existing source map still serves. */
export async function importNewUrls(
  code: string,
  references: Reference[],
  importer: Importer,
): Promise<string> {
  const edits: { start: number; end: number; text: string }[] = [];
  for (const [index, reference] of references.entries()) {
    const { start, end, specifier, scriptEnd } = reference;
    if (specifier === undefined || !MIPMAPS_QUERY.test(specifier)) {
      importer.warn(newUrlWarning(importer.name, reference, 'its path is not a plain string'));
      continue;
    }
    const from = await importFor(specifier, importer);
    if (!from) {
      importer.warn(newUrlWarning(importer.name, reference, 'the file does not exist'));
      continue;
    }
    const name = `__mip${index}`;
    const statement = `\n;import ${name} from ${JSON.stringify(from)};`;
    edits.push({ start, end, text: `${name}.url`.padEnd(end - start) });
    edits.push({ start: scriptEnd, end: scriptEnd, text: statement });
  }
  return edits
    .sort((a, b) => b.start - a.start)
    .reduce(
      (result, { start, end, text }) => result.slice(0, start) + text + result.slice(end),
      code,
    );
}
