// Bakes that load well, but draw worse than the engine's own PNG in the use that they are put to.
import { warnOnce } from '@mipwright/core/internal';
import type { Levels } from './levels.js';

/** A data URL can be megabytes long. */
const nameOf = (url: string) => (url.startsWith('data:') ? `${url.slice(0, 40)}…` : url);

/** Level 0 is neither the source nor one of its halvings, which `maxSize` would have asked for. */
export function isResampled({ outline }: Levels): boolean {
  const { width, height, sourceWidth, sourceHeight } = outline;
  const halvings = Math.round(
    Math.log2(Math.max(sourceWidth, sourceHeight) / Math.max(width, height)),
  );
  const halved = (side: number) => Math.max(1, side >> Math.max(0, halvings));
  return width !== halved(sourceWidth) || height !== halved(sourceHeight);
}

/** For a texture that turns out to hold frames. */
export function warnIfSheetIsResampled(levels: Levels): void {
  if (!isResampled(levels)) return;
  const { width, height, sourceWidth, sourceHeight } = levels.outline;
  warnOnce(
    `sheet ${nameOf(levels.url)}`,
    `${nameOf(levels.url)}: This sheet was resized from ${sourceWidth}x${sourceHeight} to ` +
      `${width}x${height}, which blurs its frames. Bake it with preset=sprite, or pass ` +
      "preset: 'sprite' to loadTexture.",
  );
}

/** For a texture whose image the engine is told is premultiplied. */
export function warnIfNotBuiltAsPremultiplied({ url, outline }: Levels): void {
  if (outline.alpha === 'premultiplied-srgb' || outline.colorSpace === 'linear') return;
  warnOnce(
    `premultiplied ${nameOf(url)}`,
    `${nameOf(url)}: The image is said to be premultiplied, but its levels were not built so, ` +
      'and its soft edges will be wrong. Bake it with alpha=premultiplied-srgb.',
  );
}
