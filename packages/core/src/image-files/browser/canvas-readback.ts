// The 2D canvas premultiplies, so it is exact for opaque pixels at best. Against fingerprinting,
// a browser may also nudge what is read from it, or give noise instead.
import { MipmapError } from '../../errors.js';
import { free } from '../../pixels/free.js';
import { warnOnce } from '../../warnings.js';
import { type Strip, stripsOf } from './strips.js';

type Drawable = ImageBitmap | HTMLImageElement;

/** Past this, a canvas on iOS reads as zeros. Older versions also limit the sum of all canvases. */
export const LARGEST_CANVAS_TEXELS = 4096 * 4096;
const STRIP_TEXELS = 1 << 19;
const LONGEST_CANVAS_SIDE = 16384;
const PROBE_SIDE = 16;
/** A nudge is in the lowest two bits. */
const LARGEST_NUDGE = 3;
const WAY_ROUND =
  'Turn that off for this site, or bake the image with a ?mipmaps import and encode=ktx2.';

const HIDDEN = 'This browser hides the pixels of images';
const BLANK = 'The browser gave blank pixels for this image';

/** The image may still be uploaded. It goes by the message, which alone comes from a worker. */
export function isUnreadable(error: unknown): boolean {
  return error instanceof MipmapError && [HIDDEN, BLANK].some((why) => error.message.includes(why));
}

function contextOf(width: number, height: number): CanvasRenderingContext2D | null {
  const canvas =
    typeof OffscreenCanvas === 'undefined'
      ? Object.assign(document.createElement('canvas'), { width, height })
      : new OffscreenCanvas(width, height);
  return canvas.getContext('2d', { willReadFrequently: true }) as CanvasRenderingContext2D | null;
}

export function blankRead(): MipmapError {
  return new MipmapError(
    'out-of-memory',
    `${BLANK}, as it does when short of memory. Use a ` +
      'smaller image, or bake it with a ?mipmaps import and encode=ktx2.',
  );
}

/** Reads back an opaque pattern. The outcome is not kept: the user may change a setting. */
function probeCanvas(context: CanvasRenderingContext2D): void {
  const pattern = context.createImageData(PROBE_SIDE, PROBE_SIDE);
  pattern.data.set(pattern.data.map((_, i) => (i % 4 === 3 ? 255 : (i * 37) % 251)));
  context.putImageData(pattern, 0, 0);
  const { data } = context.getImageData(0, 0, PROBE_SIDE, PROBE_SIDE);
  if (data.every((value) => value === 0)) throw blankRead();
  const error = Math.max(...pattern.data.map((value, i) => Math.abs(value - data[i])));
  if (error > LARGEST_NUDGE) {
    throw new MipmapError(
      'unsupported',
      `${HIDDEN} to resist fingerprinting (in Firefox, privacy.resistFingerprinting). ${WAY_ROUND}`,
    );
  }
  if (error > 0) {
    warnOnce(
      'canvas-noise',
      `This browser adds faint noise to the pixels of images to resist fingerprinting. ${WAY_ROUND}`,
    );
  }
}

function readStrip(context: CanvasRenderingContext2D, image: Drawable, strip: Strip) {
  const { x, y, width, height } = strip;
  context.clearRect(0, 0, context.canvas.width, context.canvas.height);
  context.drawImage(image, -x, -y, image.width, image.height);
  return context.getImageData(0, 0, width, height).data;
}

export function viaCanvas(image: Drawable, stripTexels = STRIP_TEXELS): Uint8Array {
  const strips = stripsOf(image, stripTexels, LONGEST_CANVAS_SIDE);
  const [{ width, height }] = strips;
  const context = contextOf(Math.max(width, PROBE_SIDE), Math.max(height, PROBE_SIDE));
  if (!context) throw blankRead();
  try {
    probeCanvas(context);
    if (strips.length === 1) return new Uint8Array(readStrip(context, image, strips[0]).buffer);
    const bytes = new Uint8Array(image.width * image.height * 4);
    for (const strip of strips) {
      const rows = readStrip(context, image, strip);
      const length = strip.width * 4;
      for (let row = 0; row < strip.height; row++) {
        const at = ((strip.y + row) * image.width + strip.x) * 4;
        bytes.set(rows.subarray(row * length, (row + 1) * length), at);
      }
      free(rows);
    }
    return bytes;
  } finally {
    // Otherwise its memory counts against the limit until it is collected.
    Object.assign(context.canvas, { width: 0, height: 0 });
  }
}
