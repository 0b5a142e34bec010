// Spine's atlases and Pixi's bitmap fonts each have pages, and say things about their images.
import { ExtensionType, type LoaderParser, LoaderParserPriority, type Texture } from 'pixi.js';
import { warnIfNotBuiltAsPremultiplied, warnIfSheetIsResampled } from '../warnings.js';
import { ChainSource } from './chain-source.js';

interface Paged {
  pages?: ({ pma?: boolean; texture?: { texture?: Texture; source?: unknown } } | null)[];
  distanceField?: { type: string };
}

function checkPages({ pages, distanceField }: Paged): void {
  for (const page of Array.isArray(pages) ? pages : []) {
    // Spine wraps Pixi's texture in its own.
    const source = (page?.texture?.texture ?? page?.texture)?.source;
    if (!(source instanceof ChainSource)) continue;
    warnIfSheetIsResampled(source.levels);
    if (page?.pma) warnIfNotBuiltAsPremultiplied(source.levels);
    // Pixi gives a distance field no mipmaps, since means of distances round the glyphs off.
    if (distanceField && distanceField.type !== 'none') source.keepLevelZeroAlone();
  }
}

/** Sees each asset after the parsers that make it, and takes none. */
export const pageWatcher: LoaderParser = {
  id: 'mipwright-pages',
  name: 'mipwright-pages',
  extension: {
    type: ExtensionType.LoadParser,
    name: 'mipwright-pages',
    priority: LoaderParserPriority.Low - 1,
  },
  async testParse(asset: Paged | null) {
    if (asset) checkPages(asset);
    return false;
  },
  // The loader asks only the parsers that have this.
  parse: async (asset) => asset,
};
