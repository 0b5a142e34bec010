import type { LoaderContext } from 'webpack';
import { type Asset, moduleCode } from './project.js';

export type LoaderOptions = {
  assetOf(file: string, query: string, warn: (text: string) => void): Promise<Asset>;
};

/** A loader must have one, but `pitch` always answers first. */
export default function loader(): void {}

/** Answering in the pitch phase skips the user's own image loaders. */
export async function pitch(this: LoaderContext<LoaderOptions>): Promise<string> {
  this.addDependency(this.resourcePath);
  const asset = await this.getOptions().assetOf(this.resourcePath, this.resourceQuery, (text) =>
    this.emitWarning(new Error(text)),
  );
  const { buffer, byteOffset, length } = asset.bytes;
  this.emitFile(asset.hashedName, Buffer.from(buffer, byteOffset, length), undefined, {
    immutable: true,
  });
  return moduleCode(`__webpack_public_path__ + ${JSON.stringify(asset.hashedName)}`, asset);
}
