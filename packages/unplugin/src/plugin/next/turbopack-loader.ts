import path from 'node:path';
import type { LoaderContext } from 'webpack';
import { bufferOf } from '../../buffers.js';
import { type Asset, dataUrlCode, moduleCode, Project } from '../project.js';
import { unpackOptions } from './plain-options.js';
import { FILE_QUERY, fileQuery, type LoaderOptions } from './turbopack.js';

export const raw = true;

const projects = new Map<string, Project>();

function projectOf(packed: string, root: string): Project {
  const key = root + packed;
  const project = projects.get(key) ?? new Project(unpackOptions(packed), root);
  projects.set(key, project);
  return project;
}

export function assetOf(
  context: LoaderContext<LoaderOptions>,
  file: string,
  query: string,
  warn = (text: string) => context.emitWarning(new Error(text)),
): Promise<Asset> {
  return projectOf(context.getOptions().packed, context.rootContext).assetOf(file, query, {
    beforeRead: (read) => context.addDependency(read),
    // Loaders run for the server and for the client, so each line would come many times.
    info: () => {},
    progress: console.info,
    isAwaited: context.mode === 'development',
    warn,
  });
}

/** Gives an import its module, and that module's own import the baked file, from the cache. */
export default async function loader(this: LoaderContext<LoaderOptions>): Promise<string | Buffer> {
  const { resourcePath, resourceQuery } = this;
  if (FILE_QUERY.test(resourceQuery)) {
    const query = resourceQuery.replace(FILE_QUERY, '?');
    // The first import has given the warnings.
    return bufferOf((await assetOf(this, resourcePath, query, () => {})).bytes);
  }
  const asset = await assetOf(this, resourcePath, resourceQuery);
  if (asset.inline) return moduleCode(dataUrlCode(asset), asset);
  const request = `./${path.basename(resourcePath)}${fileQuery(asset, resourceQuery)}`;
  return `import url from ${JSON.stringify(request)};\n${moduleCode('url', asset)}`;
}
