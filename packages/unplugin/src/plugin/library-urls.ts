// A library does not know where it will be served from, and Vite's own answer is to inline every
// asset. Ours stay files, addressed from the chunk that imports them.
import path from 'node:path';

const PLACEHOLDER = /__MIPWRIGHT_URL_([0-9a-f]+)__/g;

const SCRIPT_URL =
  'typeof document === "undefined" ? (typeof __filename === "undefined" ? location.href : "file://" + __filename) : document.currentScript && document.currentScript.src || document.baseURI';

export function libraryUrl(reference: string): string {
  return `__MIPWRIGHT_URL_${Buffer.from(reference).toString('hex')}__`;
}

export function resolveLibraryUrls(
  code: string,
  chunkName: string,
  format: string,
  fileNameOf: (reference: string) => string,
): { code: string; map: null } | null {
  const resolved = code.replace(PLACEHOLDER, (_, hex: string) => {
    const relative = path.posix.relative(
      path.posix.dirname(chunkName),
      fileNameOf(Buffer.from(hex, 'hex').toString()),
    );
    return `new URL(${JSON.stringify(`./${relative}`)}, ${format === 'es' ? 'import.meta.url' : SCRIPT_URL}).href`;
  });
  // No line moves, so the existing source map still serves.
  return resolved === code ? null : { code: resolved, map: null };
}
