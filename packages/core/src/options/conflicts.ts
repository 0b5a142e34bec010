// The combinations of options that make no sense.
import { MipmapError } from '../errors.js';
import { hasColor } from '../pixels/formats.js';
import type { Size } from '../types.js';
import type { MipmapOptions } from './schema.js';
import type { Settings } from './settings.js';

function whyNoRoughness({
  colorSpace,
  normal,
  filter,
  format,
  type,
  alpha,
  premultiply,
}: Settings): string | undefined {
  if (normal) return 'it is itself set to be a normal map. Use preset=data';
  if (colorSpace !== 'linear') return `it is taken as ${colorSpace} colour. Use preset=data`;
  if (filter === 'min' || filter === 'max') return `filter=${filter} takes no mean. Use box`;
  if (premultiply || alpha === 'premultiplied')
    return 'it is premultiplied. Use alpha=independent and premultiply=false';
  if (!hasColor(format)) return `format=${format} has no place for it. Use red or rgba`;
  return type === 'bitmap' ? 'type=bitmap cannot hold it. Use unsigned_byte' : undefined;
}

/** The first option that needs a flat image. */
function flatOption({ normalMap }: MipmapOptions, settings: Settings): string | undefined {
  if (normalMap) return 'normalMap';
  if (settings.keepBorder) return 'keepBorder';
  const { alphaTest, coverage } = settings;
  return alphaTest && coverage !== 'texels' ? `coverage=${coverage}` : undefined;
}

function findConflict(options: MipmapOptions, settings: Settings, size: Size): string | undefined {
  const { normalMap, layout = 'volume' } = options;
  const flat = flatOption(options, settings);
  if (flat && layout === 'volume' && size.depth > 1) {
    return `${flat} is not for a volume. Leave it out, or set layout=array if the slices are layers.`;
  }
  if (settings.keepBorder && layout === 'cube') {
    return 'keepBorder is not for layout=cube, which has no border. Leave it out.';
  }
  if (normalMap) {
    const why = whyNoRoughness(settings);
    return why && `normalMap is for an image of roughness, but ${why}, or leave normalMap out.`;
  }
  const stray = (['normalScale', 'roughnessFactor'] as const).find((name) => settings[name] !== 1);
  return (
    stray && `${stray} is for a roughness map that has a normalMap. Add that, or leave it out.`
  );
}

export function refuseConflicts(options: MipmapOptions, settings: Settings, size: Size): void {
  const conflict = findConflict(options, settings, size);
  if (conflict) throw new MipmapError('invalid-option', conflict);
}
