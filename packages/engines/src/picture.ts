import type { GpuChain } from '@mipwright/core/internal';

/**
 * Where the browser hides pixels: the image in its final row order, for the engine to upload as it
 * does its own. It has its source's size if that fits, since frames are measured in it.
 */
export function canvasOf(chain: GpuChain, maxSize: number): HTMLCanvasElement | undefined {
  const { pictures, sourceWidth, sourceHeight, flipY } = chain;
  if (!pictures) return undefined;
  const scale = Math.min(1, maxSize / Math.max(sourceWidth, sourceHeight));
  const [width, height] = [sourceWidth, sourceHeight].map((side) => Math.ceil(side * scale));
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  if (flipY) context.setTransform(1, 0, 0, -1, 0, height);
  context.drawImage(pictures[0], 0, 0, width, height);
  return canvas;
}
