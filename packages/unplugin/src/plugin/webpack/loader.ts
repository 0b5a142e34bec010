import type { LoaderContext } from 'webpack';
import { bufferOf } from '../../buffers.js';
import { relativePath } from '../../files.js';
import { nearMissWarning } from '../near-miss.js';
import { type Asset, type BundlerContext, dataUrlCode, moduleCode } from '../project.js';
import { pageUrlWarning } from '../references.js';
import type { Output } from './output.js';

export type LoaderOptions = {
  /** What asked for the file: an import, `new URL()`, a style sheet, or a query that is nearly ours. */
  use: 'import' | 'url' | 'style' | 'near-miss';
  assetOf(file: string, query: string, bundler: Omit<BundlerContext, 'info'>): Promise<Asset>;
  /** The file name for each `new URL()`, by its source's path from the root, and query. */
  urlNames: Map<string, string>;
  output: Output;
  hasPersistentCache: boolean;
};

export const raw = true;

function requestOf({
  rootContext,
  resourcePath,
  resourceQuery,
}: LoaderContext<LoaderOptions>): string {
  return relativePath(rootContext, resourcePath) + resourceQuery;
}

/** Only a file that is not baked gets this far, and stays as it is. */
export default function loader(this: LoaderContext<LoaderOptions>, image: Buffer): Buffer {
  const request = requestOf(this);
  this.emitWarning(new Error(nearMissWarning(request) ?? pageUrlWarning('A style sheet', request)));
  return image;
}

/** Answering in the pitch phase skips the user's own image loaders. */
export async function pitch(
  this: LoaderContext<LoaderOptions>,
): Promise<string | Buffer | undefined> {
  const { use, assetOf, urlNames, output, hasPersistentCache } = this.getOptions();
  if (use === 'style' || use === 'near-miss') return undefined;
  const asset = await assetOf(this.resourcePath, this.resourceQuery, {
    beforeRead: (file) => this.addDependency(file),
    warn: (text) => this.emitWarning(new Error(text)),
  });
  if (use === 'url') {
    urlNames.set(requestOf(this), asset.hashedName);
    // A module that is restored from disk would have no name.
    if (hasPersistentCache) this.cacheable(false);
    return bufferOf(asset.bytes);
  }
  if (asset.inline) return moduleCode(dataUrlCode(asset), asset);
  const name = output.folder + asset.hashedName;
  this.emitFile(output.toPublic + name, bufferOf(asset.bytes), undefined, { immutable: true });
  return moduleCode(`__webpack_public_path__ + ${JSON.stringify(name)}`, asset);
}
