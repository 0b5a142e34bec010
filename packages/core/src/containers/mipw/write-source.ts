import { stripMetadata } from '../../image-files/metadata/strip-metadata.js';
import type { MipmapOptions } from '../../options/schema.js';
import { resolveSettings, sizeSettings } from '../../options/settings.js';
import type { MipChain } from '../../types.js';
import { type MipwContents, writeMipw } from './container.js';
import { STORED_OPTIONS } from './stored-source.js';

const DECODED = { format: 'rgba', type: 'unsigned_byte' } as const;

/** The options with their preset and their defaults spelt out. */
function resolved(options: MipmapOptions): MipmapOptions {
  const { resize, minSize, tiles } = sizeSettings(options);
  const { maxSize, levels } = options;
  const all = {
    ...resolveSettings(options, DECODED, 'srgb'),
    resize,
    tiles,
    maxSize,
    minSize,
    levels,
  };
  const entries = Object.entries(all).filter(([name]) => name in STORED_OPTIONS);
  // JSON has no infinity.
  return Object.fromEntries(entries.filter(([, value]) => value !== Number.POSITIVE_INFINITY));
}

/** Options that give the same chain, in the terms that a file can hold. */
function storable(options: MipmapOptions, { tiles, levels }: MipChain): MipmapOptions {
  const stored = { ...options };
  // Without a cutoff these have no effect. Readers refuse `local`, and older ones `adaptive`.
  const { alphaTest, coverage } = resolveSettings(options, DECODED, 'srgb');
  if (!alphaTest && (coverage === 'local' || coverage === 'adaptive')) stored.coverage = 'texels';
  // A file holds no preset, and its minSize measures the sheet where the preset's measures a cell.
  if (tiles && options.preset === 'foliage') {
    const { width, height } = levels[levels.length - 1];
    stored.minSize ??= Math.min(width, height);
  }
  return stored;
}

/**
 * A .mipw file of the image that `chain` was built from, with `options`. `smallLevels` are the last
 * of the chain's levels, already coded.
 */
export function writeSourceMipw(
  chain: MipChain,
  { file, options }: { file: Uint8Array; options: MipmapOptions },
  smallLevels: Uint8Array[],
  coding: MipwContents['coding'],
): Uint8Array {
  const { bytes, orientation } = stripMetadata(file, { keepProfile: false });
  const builds = chain.levels.length - smallLevels.length;
  const source = { builds, orientation, options: resolved(storable(options, chain)) };
  return writeMipw(chain, [bytes, ...smallLevels], { coding, source });
}
