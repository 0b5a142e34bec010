import path from 'node:path';
import { errorAbout } from '@mipwright/core/internal';
import { Baker } from '../baking/baker.js';
import { defaultCacheDir } from '../baking/cache.js';
import type { FilesToBake } from '../baking/input.js';
import { type Log, Report } from '../baking/report.js';
import { bufferOf } from '../buffers.js';
import { AUTO, extensionOf } from '../encodings/index.js';
import { relativePath } from '../files.js';
import { bakeModelFile } from '../models/bake-model.js';
import type { ModelToRead } from '../models/file/read-model.js';
import { isModelFile } from '../models/gltf.js';
import {
  forImage,
  forModel,
  type ModelOptions,
  onlyForImage,
  onlyForModel,
} from '../models/options.js';
import { reportModel } from '../models/report.js';
import type { BakeOptions } from '../options.js';
import { parseQuery } from './query.js';
import { Rules } from './rules.js';
import type { PluginOptions } from './settings.js';

export interface Asset {
  /** Safe in any URL and file system, for bundlers that add their own hash. */
  name: string;
  hashedName: string;
  bytes: Uint8Array;
  /** Every file that it was made from. */
  files: string[];
  /** What the import gives beside `url`. */
  info: object;
  /** Whether the query asks for a `data:` URL, if it says. */
  inline?: boolean;
}

/** The bundler's logging and file watching, for one import. */
export interface BundlerContext
  extends Log,
    Pick<ModelToRead, 'beforeFollowing'>,
    Required<Pick<FilesToBake, 'beforeRead'>> {
  /** For a long bake. Default: `info`. */
  progress?(message: string): void;
  /** Someone is waiting for this bake, as under a dev server. */
  isAwaited?: boolean;
  /** The import will run where images cannot be decoded. */
  lacksImageDecoder?: boolean;
}

const LONG_BAKE_MS = 1000;

/** Names a bake that takes long, and then gives its result even where `info` is silent. */
async function announcingIfLong(
  name: string,
  bundler: BundlerContext,
  bake: (bundler: BundlerContext) => Promise<Asset>,
): Promise<Asset> {
  if (!bundler.isAwaited) return bake(bundler);
  let timer: NodeJS.Timeout | undefined;
  const announcing: BundlerContext = {
    ...bundler,
    // Waiting in the queue does not count, so the clock starts with the first read.
    beforeRead(file) {
      timer ??= setTimeout(() => {
        announcing.info = bundler.progress ?? bundler.info;
        announcing.info(`Baking ${name}...`);
      }, LONG_BAKE_MS);
      return bundler.beforeRead(file);
    },
  };
  return bake(announcing).finally(() => clearTimeout(timer));
}

/** What every bundler's adapter shares: from an import to its baked asset. */
export class Project {
  private readonly baker: Baker;
  private readonly rules: Rules;
  private readonly report = new Report((preset) => `Import it with ?mipmaps&preset=${preset}.`);

  constructor(
    options: PluginOptions,
    private readonly root: string,
  ) {
    const { cacheDir = defaultCacheDir(root) } = options;
    this.rules = new Rules(options, root);
    this.baker = new Baker(cacheDir && path.resolve(root, cacheDir));
  }

  async assetOf(file: string, query: string, bundler: BundlerContext): Promise<Asset> {
    const shownName = relativePath(this.root, file);
    try {
      const configured = this.rules.optionsFor(file, bundler.warn);
      const { inline, ...own } = parseQuery(query);
      const asset = await announcingIfLong(shownName, bundler, (context) =>
        isModelFile(file)
          ? this.modelAsset(file, { ...forModel(configured), ...onlyForModel(own) }, context)
          : this.imageAsset(file, { ...forImage(configured), ...onlyForImage(own) }, context),
      );
      return { ...asset, inline };
    } catch (error) {
      throw errorAbout(shownName, error);
    }
  }

  private imageAsset(file: string, options: BakeOptions, bundler: BundlerContext): Promise<Asset> {
    if (bundler.lacksImageDecoder && options.encode === AUTO) options.encode = 'ktx2';
    return this.baker.bake(
      { sources: [file], options, beforeRead: bundler.beforeRead },
      (baked) => {
        const { bytes, files, info, hash } = baked;
        this.report.add(relativePath(this.root, file), options, baked, bundler);
        return { ...namesOf(file, hash, extensionOf(info)), bytes, files, info };
      },
    );
  }

  private async modelAsset(
    file: string,
    options: ModelOptions,
    bundler: BundlerContext,
  ): Promise<Asset> {
    const name = relativePath(this.root, file);
    const { beforeRead, beforeFollowing, progress = bundler.info } = bundler;
    const onProgress = (message: string) => progress(`${name}: ${message}`);
    const baked = await bakeModelFile(
      { file, options, beforeRead, beforeFollowing, onProgress },
      this.baker,
    );
    reportModel(name, baked, bundler);
    const { bytes, files, hash } = baked;
    return { ...namesOf(file, hash, '.glb'), bytes, files, info: {} };
  }
}

function namesOf(file: string, hash: string, extension: string) {
  // Engines read a scale such as @2x or @0.5x from the end of a name, so a long one loses its middle.
  const stem = path
    .parse(file)
    .name.replace(/(?:[^\w@.-]|(?<![\d@])\.|\.(?!\d))+/g, '_')
    .replace(/^(.{80}).+(.{20})$/, '$1$2');
  return { name: stem + extension, hashedName: `${stem}-${hash}${extension}` };
}

const CONTENT_TYPES: Record<string, string> = {
  '.ktx2': 'image/ktx2',
  '.glb': 'model/gltf-binary',
};

export function contentTypeOf(name: string): string {
  return CONTENT_TYPES[path.extname(name)] ?? 'application/octet-stream';
}

/** A JavaScript string that holds the whole file as a URL. */
export function dataUrlCode({ name, bytes }: Asset): string {
  return `"data:${contentTypeOf(name)};base64,${bufferOf(bytes).toString('base64')}"`;
}

/** The module that an import becomes. `url` is a JavaScript expression. */
export function moduleCode(url: string, { info }: Pick<Asset, 'info'>): string {
  return `export default { "url": ${url}, ${JSON.stringify(info).slice(1)};\n`;
}
