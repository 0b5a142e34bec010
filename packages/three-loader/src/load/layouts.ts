// Each method of the loader gives one kind of texture: flat, an array or a cube.
import { type MipChain, MipmapError, type MipmapOptions } from '@mipwright/core';
import type { ChainInfo } from '@mipwright/core/internal';

/** `undefined` is a flat texture. */
export type Layout = MipChain['layout'];

const METHODS = { array: 'loadArrayAsync', cube: 'loadCubeAsync', volume: 'load or loadAsync' };

/** Refuses what belongs to another method. */
export function checkLayout(subject: string, found: MipmapOptions['layout'], wanted: Layout): void {
  if (!found || found === (wanted ?? 'volume')) return;
  throw new MipmapError(
    'invalid-option',
    `${subject} layout=${found}, which is for MipmapLoader's ${METHODS[found]}.`,
  );
}

export function checkBakedLayout({ layout }: ChainInfo, wanted: Layout): void {
  checkLayout('The file has', layout, wanted);
  if (layout === wanted) return;
  throw new MipmapError(
    'invalid-option',
    `The file is no ${wanted}. Use ${METHODS.volume}, or bake it with layout=${wanted}.`,
  );
}
