import { ExtensionType, type ResolveURLParser, validFormats } from 'pixi.js';
import { bakedExtension } from '../claim.js';
import { resolutionOf } from './load-source.js';

/** Lets `Assets` choose among an alias's baked files by resolution, as it does among PNGs. */
export const resolver: ResolveURLParser = {
  extension: { type: ExtensionType.ResolveParser, name: 'mipwright', priority: 1 },
  // A name such as `wall.bc7.ktx2` gives a GPU format, which Pixi's own resolver reads.
  test: (url) =>
    bakedExtension(url) !== undefined && !validFormats.includes(url.split('.').at(-2) ?? ''),
  parse: (src) => ({ src, resolution: resolutionOf(src), format: bakedExtension(src)?.slice(1) }),
};
