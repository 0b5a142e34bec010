// Ways to get the exact bytes out of a decoded image. Browsers differ in which of them work, so
// none is used before it has passed a probe.
import { bytesOfText } from '../file-parts.js';
import { loadImageElement } from './image-element.js';

/** Straight-alpha RGBA, or `undefined` for an image that cannot be read faithfully. */
type Pixels = Promise<Uint8Array | undefined>;

export const EXACTLY: ImageBitmapOptions = {
  premultiplyAlpha: 'none',
  colorSpaceConversion: 'none',
};

function toRgbaInPlace(bytes: Uint8Array, format: string): void {
  const words = new Int32Array(bytes.buffer);
  const opaque = format.endsWith('X') ? 0xff << 24 : 0;
  const swapped = format.startsWith('B');
  for (let i = 0; (swapped || opaque) && i < words.length; i++) {
    const word = words[i] | opaque;
    words[i] = swapped ? (word & 0xff00ff00) | ((word & 0xff) << 16) | ((word >> 16) & 0xff) : word;
  }
}

async function viaVideoFrame(bitmap: ImageBitmap, mayBeTurned = false): Pixels {
  const frame: VideoFrame & { rotation?: number; flip?: boolean } = new VideoFrame(bitmap, {
    timestamp: 0,
  });
  try {
    // A frame holds the pixels as they were stored, and not every browser says how they lie.
    if (mayBeTurned && (frame.rotation !== 0 || frame.flip !== false)) return undefined;
    if (!frame.format?.match(/^(RGB|BGR)[AX]$/)) return undefined;
    // It may also be left in its profile's colours, which drawing it would convert.
    if (frame.colorSpace.primaries !== 'bt709' || frame.colorSpace.transfer !== 'iec61966-2-1')
      return undefined;
    const bytes = new Uint8Array(bitmap.width * bitmap.height * 4);
    // Asking for a format here would premultiply on the way.
    await frame.copyTo(bytes);
    toRgbaInPlace(bytes, frame.format);
    return bytes;
  } finally {
    frame.close();
  }
}

/** Kept, because a page that makes many contexts loses its oldest: the app's own. */
let sharedContext: WebGL2RenderingContext | null = null;

function createContext(): WebGL2RenderingContext | null {
  const offscreen = globalThis.OffscreenCanvas && new OffscreenCanvas(1, 1).getContext('webgl2');
  // WebKitGTK has WebGL only on a document's canvas.
  return offscreen ?? globalThis.document?.createElement('canvas').getContext('webgl2');
}

/** `applyProfile` is for an element. A bitmap was given its options when it was made. */
async function viaWebGl(image: ImageBitmap | HTMLImageElement, applyProfile = false): Pixels {
  if (!sharedContext || sharedContext.isContextLost()) sharedContext = createContext();
  const gl = sharedContext;
  if (!gl) return undefined;
  const { width, height } = image;
  const bytes = new Uint8Array(width * height * 4);
  const tile: number = gl.getParameter(gl.MAX_TEXTURE_SIZE);
  const [texture, framebuffer] = [gl.createTexture(), gl.createFramebuffer()];
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
  gl.pixelStorei(gl.PACK_ROW_LENGTH, width);
  const conversion = applyProfile ? gl.BROWSER_DEFAULT_WEBGL : gl.NONE;
  gl.pixelStorei(gl.UNPACK_COLORSPACE_CONVERSION_WEBGL, conversion);
  for (let y = 0; y < height; y += tile) {
    for (let x = 0; x < width; x += tile) {
      const [w, h] = [Math.min(tile, width - x), Math.min(tile, height - y)];
      gl.pixelStorei(gl.UNPACK_SKIP_PIXELS, x);
      gl.pixelStorei(gl.UNPACK_SKIP_ROWS, y);
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, w, h, 0, gl.RGBA, gl.UNSIGNED_BYTE, image);
      gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
      gl.readPixels(0, 0, w, h, gl.RGBA, gl.UNSIGNED_BYTE, bytes, (y * width + x) * 4);
    }
  }
  gl.deleteFramebuffer(framebuffer);
  gl.deleteTexture(texture);
  return gl.getError() === gl.NO_ERROR ? bytes : undefined;
}

/** A 2x1 PNG of `PROBE_PIXELS`, which premultiplying would damage. */
const PROBE_PNG =
  'iVBORw0KGgoAAAANSUhEUgAAAAIAAAABCAYAAAD0In+KAAAAEUlEQVQImWM4kWLEzCUixwAACuABnvfUnOcAAAAASUVORK5CYII=';
const PROBE_PIXELS = '200,100,50,3,10,20,30,0';

const probed = new Map<string, Promise<boolean>>();

/** Runs `read` if `probe` gave the right pixels, which is asked once for each route. */
async function ifExact(route: string, probe: (png: Blob) => Pixels, read: () => Pixels): Pixels {
  if (!probed.has(route)) {
    const pixels = probe(new Blob([bytesOfText(atob(PROBE_PNG))])).catch(() => undefined);
    probed.set(
      route,
      pixels.then((bytes) => bytes?.join() === PROBE_PIXELS),
    );
  }
  return (await probed.get(route)) ? read().catch(() => undefined) : undefined;
}

function bitmapProbe(read: (bitmap: ImageBitmap) => Pixels): (png: Blob) => Pixels {
  return async (png) => {
    const bitmap = await createImageBitmap(png, EXACTLY);
    return read(bitmap).finally(() => bitmap.close());
  };
}

/** `mayBeTurned` says that the bitmap's file could hold an orientation. */
export async function readBitmap(bitmap: ImageBitmap, mayBeTurned: boolean): Pixels {
  return (
    (await ifExact('frame', bitmapProbe(viaVideoFrame), () =>
      viaVideoFrame(bitmap, mayBeTurned),
    )) ?? ifExact('webgl', bitmapProbe(viaWebGl), () => viaWebGl(bitmap))
  );
}

/** For WebKit, whose bitmaps are always premultiplied. It is exact there for PNG alone. */
export function readPngElement(png: Blob, applyProfile: boolean): Pixels {
  const read = async (file: Blob) => viaWebGl(await loadImageElement(file), applyProfile);
  return ifExact('element', read, () => read(png));
}
