// The 2D canvas premultiplies, so it is exact for opaque pixels at best. Against fingerprinting,
// a browser may also nudge what is read from it, or give noise instead.
import { MipmapError } from '../../errors.js';
import { warnOnce } from '../../warnings.js';

const PROBE_SIDE = 16;
/** A nudge is in the lowest two bits. */
const LARGEST_NUDGE = 3;
const WAY_ROUND =
  'Turn that off for this site, or bake the image with a ?mipmaps import and encode=ktx2.';

function contextOf(width: number, height: number): CanvasRenderingContext2D {
  const canvas =
    typeof OffscreenCanvas === 'undefined'
      ? Object.assign(document.createElement('canvas'), { width, height })
      : new OffscreenCanvas(width, height);
  return canvas.getContext('2d', { willReadFrequently: true }) as CanvasRenderingContext2D;
}

/** The largest error in reading back an opaque pattern. Not kept: the user may change a setting. */
function probeCanvas(): number {
  const context = contextOf(PROBE_SIDE, PROBE_SIDE);
  const pattern = context.createImageData(PROBE_SIDE, PROBE_SIDE);
  pattern.data.set(pattern.data.map((_, i) => (i % 4 === 3 ? 255 : (i * 37) % 251)));
  context.putImageData(pattern, 0, 0);
  const { data } = context.getImageData(0, 0, PROBE_SIDE, PROBE_SIDE);
  return data.reduce((most, value, i) => Math.max(most, Math.abs(value - pattern.data[i])), 0);
}

export function viaCanvas(image: ImageBitmap | HTMLImageElement): Uint8Array {
  const error = probeCanvas();
  if (error > LARGEST_NUDGE) {
    throw new MipmapError(
      'unsupported',
      `This browser hides the pixels of images to resist fingerprinting (in Firefox, privacy.resistFingerprinting). ${WAY_ROUND}`,
    );
  }
  if (error > 0) {
    warnOnce(
      'canvas-noise',
      `This browser adds faint noise to the pixels of images to resist fingerprinting. ${WAY_ROUND}`,
    );
  }
  const { width, height } = image;
  const context = contextOf(width, height);
  context.drawImage(image, 0, 0, width, height);
  return new Uint8Array(context.getImageData(0, 0, width, height).data.buffer);
}
