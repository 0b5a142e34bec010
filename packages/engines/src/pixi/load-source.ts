import { type GpuChain, warnOnce } from '@mipwright/core/internal';
import {
  getResolutionOfUrl,
  ImageSource,
  type TextureSource,
  type TextureSourceOptions,
} from 'pixi.js';
import { loadLevels } from '../load-levels.js';
import { type Load, wrapModes } from '../options.js';
import { ChainSource } from './chain-source.js';
import { deviceFor } from './device.js';

const ADDRESS_MODES = {
  clamp: 'clamp-to-edge',
  repeat: 'repeat',
  mirror: 'mirror-repeat',
} as const;

function warnIfTakenForColor({ builtType, usage }: GpuChain, { url, options }: Load): void {
  if (builtType === 'unsigned_byte' || !usage.isAssumed || options.colorSpace) return;
  warnOnce(
    'pixi-bytes',
    `${url}: PixiJS takes bytes, so this texture was encoded as sRGB colour, which is wrong ` +
      "for data. Bake it with type=unsigned_byte, or pass preset: 'color' or 'data'.",
  );
}

/** Some bundlers escape the @ of @2x. */
export function resolutionOf(url: string): number {
  return getResolutionOfUrl(url.replaceAll('%40', '@'));
}

/** `given` is an asset's `data`, which means what it does for a PNG. */
export async function loadSource(
  load: Load,
  given: TextureSourceOptions = {},
): Promise<TextureSource> {
  const { url } = load;
  const options = { ...load.options };
  if (given.alphaMode === 'premultiplied-alpha') options.alpha = 'premultiplied';
  const staysStraight = given.alphaMode === 'no-premultiply-alpha';
  const device = await deviceFor(Boolean(load.compress), staysStraight);
  const levels = await loadLevels({ ...load, options }, device);
  const chain = levels.outline;
  warnIfTakenForColor(chain, load);

  const wrap = given.addressMode ? undefined : wrapModes(ADDRESS_MODES, chain, options);
  const settings: TextureSourceOptions = {
    label: url,
    ...(wrap && { addressModeU: wrap[0], addressModeV: wrap[1] }),
    ...given,
    resolution: given.resolution || resolutionOf(url),
    alphaMode: staysStraight ? 'no-premultiply-alpha' : 'premultiplied-alpha',
  };
  const { canvas } = levels;
  if (!canvas) return new ChainSource(levels, settings);
  const isMultiplied = chain.premultiplied || options.alpha?.startsWith('premultiplied');
  return new ImageSource({
    ...settings,
    resource: canvas,
    resolution: ((settings.resolution ?? 1) * canvas.width) / chain.sourceWidth,
    ...(!staysStraight && !isMultiplied && { alphaMode: 'premultiply-alpha-on-upload' }),
    autoGenerateMipmaps: true,
  });
}
