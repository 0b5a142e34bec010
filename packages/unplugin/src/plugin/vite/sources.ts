// What Vite would otherwise do with our query before any import reaches the plugin.
import type { ResolvedConfig } from 'vite';
import { relativePath } from '../../files.js';
import { importNewUrls } from '../new-url.js';
import { splitImport } from '../query.js';
import {
  findImports,
  findNewUrls,
  findStyleUrls,
  nearMissesInNewUrls,
  newUrlWarning,
  pageUrlWarning,
  type Reference,
  SCRIPT_FILE,
  STYLE_FILE,
} from '../references.js';
import { publicFile } from './files.js';

interface Module {
  id: string;
  /** It will run on a server, where `import.meta.url` is a file. */
  isForServer: boolean;
  canResolve(path: string): Promise<boolean>;
}

/** Vite turns such a template into a glob of imports, with `url` added to their query. */
function isGlobbed({ text, specifier }: Reference): boolean {
  return specifier === undefined && /^`(?!\$\{)[^`]*\$\{[^`]*\?[^`$]*`$/.test(text);
}

/** The dev server refuses `/sky.hdr` from `public` unasked, as a kind of file it does not know. */
function namePublicFiles(code: string, file: string, config: ResolvedConfig): string {
  return findImports(code, file).reduceRight((result, { start, end, specifier = '' }) => {
    const { file: name, query } = splitImport(specifier);
    const found = !config.assetsInclude(name) && publicFile(name, config);
    if (!found) return result;
    return result.slice(0, start) + JSON.stringify(found + query) + result.slice(end);
  }, code);
}

export async function transformSource(
  code: string,
  { id, isForServer, canResolve }: Module,
  config: ResolvedConfig,
): Promise<string> {
  const [path, query = ''] = id.split('?');
  if (/(?:^|&)raw\b/.test(query)) return code;
  // A part of a page or a component has its own extension at the end of the query.
  const file = [query, path].find((name) => SCRIPT_FILE.test(name) || STYLE_FILE.test(name));
  if (!file) return code;
  const name = relativePath(config.root, path);
  const warn = (text: string) => config.logger.warnOnce(`[mipwright] ${text}`);

  if (STYLE_FILE.test(file)) {
    for (const url of findStyleUrls(code)) warn(pageUrlWarning(name, url));
    return code;
  }
  for (const warning of nearMissesInNewUrls(code, file)) warn(`${name}: ${warning}`);
  const references = findNewUrls(code, file);
  let result = code;
  if (isForServer) {
    const why = 'Vite leaves it as it is in server code';
    for (const reference of references) warn(newUrlWarning(name, reference, why));
  } else {
    const ours = references.filter((reference) => !isGlobbed(reference));
    result = await importNewUrls(code, ours, { name, canResolve, warn });
  }
  return config.command === 'serve' ? namePublicFiles(result, file, config) : result;
}
