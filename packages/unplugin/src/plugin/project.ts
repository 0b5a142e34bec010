import path from 'node:path';
import { errorAbout } from '@mipwright/core/internal';
import { Baker } from '../baking/baker.js';
import { defaultCacheDir } from '../baking/cache.js';
import type { FilesToBake } from '../baking/input.js';
import { type Log, Report } from '../baking/report.js';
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
}

/** The bundler's logging and file watching, for one import. */
export interface BundlerContext
  extends Log,
    Pick<ModelToRead, 'beforeFollowing'>,
    Required<Pick<FilesToBake, 'beforeRead'>> {
  /** For a long bake. Default: `info`. */
  progress?(message: string): void;
  /** The import will run where images cannot be decoded. */
  lacksImageDecoder?: boolean;
}

/** What every bundler's adapter shares: from an import to its baked asset. */
export class Project {
  private readonly baker: Baker;
  private readonly rules: Rules;
  private readonly report = new Report();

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
      const [configured, own] = [this.rules.optionsFor(file, bundler.warn), parseQuery(query)];
      return await (isModelFile(file)
        ? this.modelAsset(file, { ...forModel(configured), ...onlyForModel(own) }, bundler)
        : this.imageAsset(file, { ...forImage(configured), ...onlyForImage(own) }, bundler));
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

/** The module that an import becomes. `url` is a JavaScript expression. */
export function moduleCode(url: string, { info }: Pick<Asset, 'info'>): string {
  return `export default { "url": ${url}, ${JSON.stringify(info).slice(1)};\n`;
}
