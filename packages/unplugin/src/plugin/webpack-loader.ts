import type { LoaderContext } from 'webpack';
import { bufferOf } from '../buffers.js';
import { relativePath } from '../files.js';
import { type Asset, type Host, moduleCode } from './project.js';
import { pageUrlWarning } from './references.js';

export type LoaderOptions = {
  /** What asked for the file: an import, `new URL()`, or a style sheet's `url()`. */
  use: 'import' | 'url' | 'style';
  assetOf(file: string, query: string, host: Omit<Host, 'info'>): Promise<Asset>;
};

export const raw = true;

/** Only a style sheet's image gets this far, and stays as it is. */
export default function loader(this: LoaderContext<LoaderOptions>, image: Buffer): Buffer {
  const url = relativePath(this.rootContext, this.resourcePath) + this.resourceQuery;
  this.emitWarning(new Error(pageUrlWarning('A style sheet', url)));
  return image;
}

/** Answering in the pitch phase skips the user's own image loaders. */
export async function pitch(this: LoaderContext<LoaderOptions>): Promise<string | undefined> {
  const { use, assetOf } = this.getOptions();
  if (use === 'style') return undefined;
  const asset = await assetOf(this.resourcePath, this.resourceQuery, {
    beforeRead: (file) => this.addDependency(file),
    warn: (text) => this.emitWarning(new Error(text)),
  });
  this.emitFile(asset.hashedName, bufferOf(asset.bytes), undefined, { immutable: true });
  const url = `__webpack_public_path__ + ${JSON.stringify(asset.hashedName)}`;
  // `new URL()` is handed the module's exports as they are.
  return use === 'url' ? `module.exports = ${url};\n` : moduleCode(url, asset);
}
