// Turbopack's rules cannot tell an import from `new URL()` or `url()`, which would get a module
// where they expect a file. So the scripts and style sheets that have them are rewritten.
import path from 'node:path';
import { MipmapError } from '@mipwright/core';
import type { LoaderContext } from 'webpack';
import { relativePath } from '../../files.js';
import { dataUrlCode } from '../project.js';
import { splitImport } from '../query.js';
import {
  findNewUrls,
  findStyleUrls,
  nearMissesInImports,
  nearMissesInNewUrls,
  newUrlWarning,
  pageUrlWarning,
  STYLE_FILE,
} from '../references.js';
import { fileQuery, type LoaderOptions } from './turbopack.js';
import { assetOf } from './turbopack-loader.js';

type Context = LoaderContext<LoaderOptions>;

function keepPlainImages(context: Context, css: string, importer: string): string {
  let result = css;
  // Longest first, since one query may be the start of another.
  for (const url of findStyleUrls(css).sort((a, b) => b.length - a.length)) {
    context.emitWarning(new Error(pageUrlWarning(importer, url)));
    result = result.replaceAll(url, () => splitImport(url).file);
  }
  return result;
}

async function pointAtBakedFiles(context: Context, code: string, importer: string) {
  let result = code;
  for (const reference of findNewUrls(code, context.resourcePath).reverse()) {
    const { specifier, start, end } = reference;
    if (!specifier?.startsWith('.')) {
      const why = 'under Turbopack it must be a plain string that starts with ./ or ../';
      throw new MipmapError('unsupported', newUrlWarning(importer, reference, why));
    }
    const { file, query } = splitImport(specifier);
    const source = path.resolve(path.dirname(context.resourcePath), file);
    const asset = await assetOf(context, source, query);
    const [before, after] = [result.slice(0, start), result.slice(end)];
    // Beside `import.meta.url`, Turbopack would look for a file of that name.
    if (asset.inline)
      result = before + dataUrlCode(asset) + after.replace('import.meta.url', 'undefined');
    else result = before + JSON.stringify(file + fileQuery(asset, query)) + after;
  }
  return result;
}

export default async function loader(this: Context, text: string): Promise<string> {
  const importer = relativePath(this.rootContext, this.resourcePath);
  for (const find of [nearMissesInImports, nearMissesInNewUrls]) {
    for (const warning of find(text, this.resourcePath))
      this.emitWarning(new Error(`${importer}: ${warning}`));
  }
  const rewrite = STYLE_FILE.test(this.resourcePath) ? keepPlainImages : pointAtBakedFiles;
  return rewrite(this, text, importer);
}
