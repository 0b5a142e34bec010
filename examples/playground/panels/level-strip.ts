import type { MipLevel } from '@mipwright/core';
import { element } from './dom';

const THUMBNAIL_SIDE = 128;

function thumbnailOf(
  { data, width, height }: MipLevel,
  cutoff: number | undefined,
): HTMLCanvasElement {
  const pixels = new ImageData(width, height);
  pixels.data.set(data);
  if (cutoff !== undefined) {
    for (let i = 3; i < data.length; i += 4) pixels.data[i] = data[i] >= cutoff * 255 ? 255 : 0;
  }
  const full = element('canvas', { width, height });
  full.getContext('2d')?.putImageData(pixels, 0, 0);

  const scale = Math.min(1, THUMBNAIL_SIDE / Math.max(width, height));
  const thumbnail = element('canvas', {
    width: Math.ceil(width * scale),
    height: Math.ceil(height * scale),
    className: Math.max(width, height) < THUMBNAIL_SIDE ? 'magnified' : '',
  });
  const context = thumbnail.getContext('2d') as CanvasRenderingContext2D;
  context.imageSmoothingQuality = 'high';
  // The levels' rows run bottom first.
  context.setTransform(1, 0, 0, -1, 0, thumbnail.height);
  context.drawImage(full, 0, 0, thumbnail.width, thumbnail.height);
  return thumbnail;
}

/** Shows every level at one size. With a cutoff, it shows them as the alpha test leaves them. */
export function showLevels(
  list: HTMLElement,
  levels: MipLevel[],
  cutoff: number | undefined,
): void {
  const sizeOf = ({ width, height }: MipLevel) =>
    width === height ? `${width}²` : `${width}×${height}`;
  list.replaceChildren(
    ...levels.map((level) => element('li', {}, thumbnailOf(level, cutoff), sizeOf(level))),
  );
}
