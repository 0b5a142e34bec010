import path from 'node:path';
import type { BakedMipmaps } from '@mipwright/core';
import { errorAbout } from '@mipwright/core/internal';
import { Baker } from '../baking/baker.js';
import { defaultCacheDir } from '../baking/cache.js';
import { type Log, Report } from '../baking/report.js';
import type { BakeRequest } from '../baking/request.js';
import { AUTO, extensionOf } from '../encodings/index.js';
import { relativePath } from '../files.js';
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
  info: Omit<BakedMipmaps, 'url'>;
}

/** What a bundler does for one import. */
export interface Host extends Log, Required<Pick<BakeRequest, 'beforeRead'>> {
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

  async assetOf(file: string, query: string, host: Host): Promise<Asset> {
    const shownName = relativePath(this.root, file);
    try {
      const options = { ...this.rules.optionsFor(file, host.warn), ...parseQuery(query) };
      if (host.lacksImageDecoder && options.encode === AUTO) options.encode = 'ktx2';
      const stem = path
        .parse(file)
        .name.replace(/[^\w-]+/g, '_')
        .slice(0, 100);
      const request = { sources: [file], options, beforeRead: host.beforeRead };
      return await this.baker.bake(request, (baked) => {
        this.report.add(shownName, options, baked, host);
        const extension = extensionOf(baked.info);
        return {
          name: stem + extension,
          hashedName: `${stem}-${baked.hash}${extension}`,
          bytes: baked.bytes,
          files: baked.files,
          info: baked.info,
        };
      });
    } catch (error) {
      throw errorAbout(shownName, error);
    }
  }
}

/** The module that an import becomes. `url` is a JavaScript expression. */
export function moduleCode(url: string, { info }: Asset): string {
  return `export default { "url": ${url}, ${JSON.stringify(info).slice(1)};\n`;
}
