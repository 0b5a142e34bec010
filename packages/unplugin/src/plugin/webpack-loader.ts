import type { LoaderContext } from 'webpack';
import { bufferOf } from '../buffers.js';
import { type Asset, type Host, moduleCode } from './project.js';

export type LoaderOptions = {
  assetOf(file: string, query: string, host: Omit<Host, 'info'>): Promise<Asset>;
};

/** A loader must have one, but `pitch` always answers first. */
export default function loader(): void {}

/** Answering in the pitch phase skips the user's own image loaders. */
export async function pitch(this: LoaderContext<LoaderOptions>): Promise<string> {
  const asset = await this.getOptions().assetOf(this.resourcePath, this.resourceQuery, {
    beforeRead: (file) => this.addDependency(file),
    warn: (text) => this.emitWarning(new Error(text)),
  });
  this.emitFile(asset.hashedName, bufferOf(asset.bytes), undefined, { immutable: true });
  return moduleCode(`__webpack_public_path__ + ${JSON.stringify(asset.hashedName)}`, asset);
}
