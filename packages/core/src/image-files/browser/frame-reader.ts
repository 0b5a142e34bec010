import { heap } from '../../kernels/heap.js';
import { allocate, storeBytes, withKernels } from '../../kernels/workspace.js';
import { stripsOf } from './strips.js';

/** Small enough to stay in the processor's cache while its channels are put in order. */
const STRIP_TEXELS = 1 << 16;

/** Copies texels of a frame's `format`, such as BGRX, into `rgba`. */
function copyAsRgba(texels: Uint8Array, format: string, rgba: Uint8Array): void {
  const channels = format.startsWith('B') ? [2, 1, 0, 3] : [0, 1, 2, 3];
  const alpha = format.endsWith('X') ? 255 : 0;
  withKernels(false, (kernels) => {
    const order = storeBytes(Array.from({ length: 16 }, (_, i) => (i & ~3) + channels[i % 4]));
    const fill = storeBytes(Array.from({ length: 16 }, (_, i) => (i % 4 === 3 ? alpha : 0)));
    const [from, to] = [allocate(rgba.length), allocate(rgba.length)];
    heap.bytes.set(texels.subarray(0, rgba.length), from);
    kernels.shuffle(from, 16, to, 16, Math.ceil(rgba.length / 16), order, fill);
    rgba.set(heap.bytes.subarray(to, to + rgba.length));
  });
}

/** Gives a function that fills `rgba` with an RGB or BGR frame's rows, from `top` down. */
export function frameReader(
  frame: VideoFrame,
  size: { width: number; height: number },
): (top: number, rgba: Uint8Array) => Promise<void> {
  const width = size.width;
  const tallest = stripsOf(size, STRIP_TEXELS)[0].height;
  // Chromium cannot free a buffer that a frame was copied to before the next collection.
  const texels = new Uint8Array(4 * width * tallest);
  return async (top, rgba) => {
    for (let at = 0, y = top; at < rgba.length; at += texels.length, y += tallest) {
      const strip = rgba.subarray(at, at + texels.length);
      // Asking for a format here would premultiply on the way.
      await frame.copyTo(texels, { rect: { x: 0, y, width, height: strip.length / (4 * width) } });
      copyAsRgba(texels, frame.format as string, strip);
    }
  };
}
