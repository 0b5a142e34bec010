// URLs that are relative to the chunk that imports them, for code that does not know where it will
// be served from.
import path from 'node:path';
import { MIPMAPS_QUERY } from './query.js';

const PLACEHOLDER = /(?:\/\* @__PURE__ \*\/ )?__MIPWRIGHT_URL_([0-9a-f]+)__\(\)/g;
const SCRIPT_URL = '__mipwrightScriptUrl';

/** Must run as the script starts: behind a lazy `import()`, `currentScript` is null. */
const FIND_SCRIPT_URL =
  'typeof document === "undefined" ' +
  '? (typeof __filename === "undefined" ? globalThis.location && location.href ' +
  ': "file://" + __filename) ' +
  ': document.currentScript && document.currentScript.src || document.baseURI';

const isModule = (format: string) => ['es', 'esm', 'module'].includes(format);

/** Whether a page loads this format with a plain `<script>`. */
export function isClassicScript(format = 'es'): boolean {
  return format === 'iife' || format === 'umd';
}

interface Output<Chunk> {
  format?: string;
  intro?: string | ((chunk: Chunk) => string | Promise<string>);
}

/** Output options under which a classic script with one of our imports first notes its own URL. */
export function withScriptUrl<Chunk extends { moduleIds: string[] }, Options>(
  output: Options & Output<Chunk>,
): Options {
  const { format = 'es', intro = '' } = output;
  if (isModule(format)) return output;
  return {
    ...output,
    async intro(chunk: Chunk) {
      const given = typeof intro === 'string' ? intro : await intro(chunk);
      const isNeeded = chunk.moduleIds.some((id) => MIPMAPS_QUERY.test(id));
      return isNeeded ? `${given}\n;var ${SCRIPT_URL} = ${FIND_SCRIPT_URL};` : given;
    },
  };
}

/** A JavaScript expression for the URL of an emitted file. */
export function urlFromChunk(chunkName: string, fileName: string, format: string): string {
  const relative = path.posix.relative(path.posix.dirname(chunkName), fileName);
  const base = isModule(format) ? 'import.meta.url' : SCRIPT_URL;
  return `new URL(${JSON.stringify(`./${relative}`)}, ${base}).href`;
}

/** Stands for an emitted file's URL until its chunk's name and format are known. */
export function urlPlaceholder(reference: string): string {
  // A pure call, so that an unused import is shaken out and a used one is never folded.
  return `/* @__PURE__ */ __MIPWRIGHT_URL_${Buffer.from(reference).toString('hex')}__()`;
}

export function fillPlaceholders(code: string, urlOf: (reference: string) => string): string {
  return code.replace(PLACEHOLDER, (_, hex: string) => urlOf(Buffer.from(hex, 'hex').toString()));
}
