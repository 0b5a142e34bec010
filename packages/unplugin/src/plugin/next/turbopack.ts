// A Turbopack loader cannot emit a file. So an import becomes a module that imports its own source
// again, with the baked file's extension in the query, and that second import is an asset.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { ENGINE_VERSION } from '../../baking/cache.js';
import { SOURCE_WITH_QUERY } from '../near-miss.js';
import type { Asset } from '../project.js';
import { MIPMAPS_QUERY } from '../query.js';
import { SCRIPT_FILE, STYLE_FILE } from '../references.js';
import type { PluginOptions } from '../settings.js';
import { packOptions } from './plain-options.js';

export type LoaderOptions = {
  packed: string;
  /** Unread, but it makes Turbopack's own cache follow our code. */
  version: string;
};

const FILE_KEY = 'mipwright-file';

/** What the second import puts before the query of the first. */
export const FILE_QUERY = new RegExp(`^\\?${FILE_KEY}=[^&]*&`);

export function fileQuery({ name }: Asset, query: string): string {
  return `?${FILE_KEY}=${path.extname(name)}&${query.slice(1)}`;
}

/** A rule can give only one fixed name, and `auto` may come out as either kind of image. */
const EXTENSIONS = ['.ktx2', '.mipw', '.glb'];

/** Every file, under a key that cannot replace one of the user's. */
const EVERY_FILE = '{*,mipwright}';

export function turbopackRules(pluginOptions: PluginOptions): Record<string, object[]> {
  const options: LoaderOptions = { packed: packOptions(pluginOptions), version: ENGINE_VERSION };
  const use = (name: string) => [
    { loader: fileURLToPath(new URL(name, import.meta.url)), options },
  ];
  const loaders = use('./turbopack-loader.js');
  const isFile = { query: FILE_QUERY };
  const isRenamed = { path: /\.mipwright\.\w+$/ };
  return {
    [EVERY_FILE]: [
      {
        condition: { all: [{ query: MIPMAPS_QUERY }, { not: isFile }] },
        loaders,
        type: 'ecmascript',
      },
      ...EXTENSIONS.map((extension) => ({
        condition: {
          all: [{ query: new RegExp(`^\\?${FILE_KEY}=\\${extension}&`) }, { not: isRenamed }],
        },
        loaders,
        as: `*.mipwright${extension}`,
      })),
      // Turbopack ignores a `type` beside `as`.
      { condition: { all: [isFile, isRenamed] }, type: 'asset' },
      {
        condition: {
          any: [
            { path: SCRIPT_FILE, content: /\bnew\s+URL\s*\([^;]*[?&]mipmaps\b/i },
            { path: SCRIPT_FILE, content: SOURCE_WITH_QUERY },
            { path: STYLE_FILE, content: /\burl\([^;]*[?&]mipmaps\b/i },
          ],
        },
        loaders: use('./turbopack-references.js'),
      },
    ],
  };
}
