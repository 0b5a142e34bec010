// Ways to get the exact bytes out of a decoded image. Browsers differ in which of them work, so
// none is used before it has passed a probe.
import { heap } from '../../kernels/heap.js';
import { allocate, storeBytes, withKernels } from '../../kernels/workspace.js';
import { free } from '../../pixels/free.js';
import { bytesOfText } from '../file-parts.js';
import { loadImageElement } from './image-element.js';
import { hasBlankTexels } from './opaque-file.js';
import { stripsOf } from './strips.js';

/** Straight-alpha RGBA, or `undefined` for an image that cannot be read faithfully. */
type Pixels = Promise<Uint8Array | undefined>;

const EXACTLY: ImageBitmapOptions = {
  premultiplyAlpha: 'none',
  colorSpaceConversion: 'none',
};

/** Small enough to stay in the processor's cache while its channels are put in order. */
const FRAME_STRIP_TEXELS = 1 << 16;
/** Larger, since each read waits for the GPU. */
const GPU_STRIP_TEXELS = 1 << 22;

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
    const strips = stripsOf(bitmap, FRAME_STRIP_TEXELS);
    // Chromium cannot free a buffer that a frame was copied to before the next collection.
    const texels = new Uint8Array(strips[0].width * strips[0].height * 4);
    for (const rect of strips) {
      // Asking for a format here would premultiply on the way.
      await frame.copyTo(texels, { rect });
      const [start, end] = [rect.y, rect.y + rect.height].map((y) => y * rect.width * 4);
      copyAsRgba(texels, frame.format, bytes.subarray(start, end));
    }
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
  // An element may be decoded again for each strip.
  const stripTexels = 'close' in image ? GPU_STRIP_TEXELS : width * height;
  const strips = stripsOf(image, stripTexels, gl.getParameter(gl.MAX_TEXTURE_SIZE));
  const [texture, framebuffer] = [gl.createTexture(), gl.createFramebuffer()];
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
  gl.pixelStorei(gl.PACK_ROW_LENGTH, width);
  const conversion = applyProfile ? gl.BROWSER_DEFAULT_WEBGL : gl.NONE;
  gl.pixelStorei(gl.UNPACK_COLORSPACE_CONVERSION_WEBGL, conversion);
  for (const { x, y, width: w, height: h } of strips) {
    gl.pixelStorei(gl.UNPACK_SKIP_PIXELS, x);
    gl.pixelStorei(gl.UNPACK_SKIP_ROWS, y);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, w, h, 0, gl.RGBA, gl.UNSIGNED_BYTE, image);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
    gl.readPixels(0, 0, w, h, gl.RGBA, gl.UNSIGNED_BYTE, bytes, (y * width + x) * 4);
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

/** What the bitmap's file says of it. */
interface BitmapOrigin {
  /** It could hold an orientation. */
  mayBeTurned: boolean;
  mustBeOpaque: boolean;
}

export async function readBitmap(bitmap: ImageBitmap, origin: BitmapOrigin): Pixels {
  const unlessBlank = (bytes: Uint8Array | undefined) => {
    if (!bytes || !origin.mustBeOpaque || !hasBlankTexels(bytes)) return bytes;
    free(bytes);
    return undefined;
  };
  const fromFrame = () => viaVideoFrame(bitmap, origin.mayBeTurned).then(unlessBlank);
  const fromGpu = () => viaWebGl(bitmap).then(unlessBlank);
  return (
    (await ifExact('frame', bitmapProbe(viaVideoFrame), fromFrame)) ??
    ifExact('webgl', bitmapProbe(viaWebGl), fromGpu)
  );
}

/** For WebKit, whose bitmaps are always premultiplied. It is exact there for PNG alone. */
export function readPngElement(png: Blob, applyProfile: boolean): Pixels {
  const read = async (file: Blob) => viaWebGl(await loadImageElement(file), applyProfile);
  return ifExact('element', read, () => read(png));
}

export function readElement(element: HTMLImageElement, applyProfile: boolean): Pixels {
  const probe = async (png: Blob) => viaWebGl(await loadImageElement(png), applyProfile);
  return ifExact('element', probe, () => viaWebGl(element, applyProfile));
}
