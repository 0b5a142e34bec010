// Ways to get the bytes out of an ImageBitmap. Browsers differ in which of them are exact.

/** Gives straight-alpha RGBA, or `undefined` for a bitmap that it cannot read faithfully. */
export type Readback = (bitmap: ImageBitmap) => Promise<Uint8Array | undefined>;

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

const viaVideoFrame: Readback = async (bitmap) => {
  const frame: VideoFrame & { rotation?: number; flip?: boolean } = new VideoFrame(bitmap, {
    timestamp: 0,
  });
  try {
    // A frame holds the pixels as they were stored, before any EXIF orientation.
    if (frame.rotation !== 0 || frame.flip !== false || !frame.format?.match(/^(RGB|BGR)[AX]$/))
      return undefined;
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
};

/** Kept, because a page that makes many contexts loses its oldest: the app's own. */
let sharedContext: WebGL2RenderingContext | null = null;

const viaWebGl: Readback = async (bitmap) => {
  if (!sharedContext || sharedContext.isContextLost())
    sharedContext = new OffscreenCanvas(1, 1).getContext('webgl2');
  const gl = sharedContext;
  if (!gl) return undefined;
  const { width, height } = bitmap;
  const bytes = new Uint8Array(width * height * 4);
  const tile: number = gl.getParameter(gl.MAX_TEXTURE_SIZE);
  const [texture, framebuffer] = [gl.createTexture(), gl.createFramebuffer()];
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
  gl.pixelStorei(gl.PACK_ROW_LENGTH, width);
  for (let y = 0; y < height; y += tile) {
    for (let x = 0; x < width; x += tile) {
      const [w, h] = [Math.min(tile, width - x), Math.min(tile, height - y)];
      gl.pixelStorei(gl.UNPACK_SKIP_PIXELS, x);
      gl.pixelStorei(gl.UNPACK_SKIP_ROWS, y);
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, w, h, 0, gl.RGBA, gl.UNSIGNED_BYTE, bitmap);
      gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
      gl.readPixels(0, 0, w, h, gl.RGBA, gl.UNSIGNED_BYTE, bytes, (y * width + x) * 4);
    }
  }
  gl.deleteFramebuffer(framebuffer);
  gl.deleteTexture(texture);
  return gl.getError() === gl.NO_ERROR ? bytes : undefined;
};

/** Exact for opaque pixels only, so it is the last resort. */
export function viaCanvas(
  image: CanvasImageSource & { width: number; height: number },
): Uint8Array {
  const { width, height } = image;
  const canvas =
    typeof OffscreenCanvas === 'undefined'
      ? Object.assign(document.createElement('canvas'), { width, height })
      : new OffscreenCanvas(width, height);
  const context = canvas.getContext('2d', { willReadFrequently: true }) as CanvasRenderingContext2D;
  context.drawImage(image, 0, 0);
  return new Uint8Array(context.getImageData(0, 0, width, height).data.buffer);
}

/** A 2x1 PNG of `PROBE_PIXELS`, which premultiplying would damage. */
const PROBE_PNG =
  'iVBORw0KGgoAAAANSUhEUgAAAAIAAAABCAYAAAD0In+KAAAAEUlEQVQImWM4kWLEzCUixwAACuABnvfUnOcAAAAASUVORK5CYII=';
const PROBE_PIXELS = '200,100,50,3,10,20,30,0';

const probed = new Map<Readback, Promise<boolean>>();

async function probe(readback: Readback): Promise<boolean> {
  const png = Uint8Array.from(atob(PROBE_PNG), (character) => character.charCodeAt(0));
  const bitmap = await createImageBitmap(new Blob([png]), EXACTLY);
  return (await readback(bitmap).finally(() => bitmap.close()))?.join() === PROBE_PIXELS;
}

/** Reads a bitmap by the first route that this browser has shown to be exact. */
export async function readBitmap(bitmap: ImageBitmap): Promise<Uint8Array> {
  for (const readback of [viaVideoFrame, viaWebGl]) {
    if (!probed.has(readback))
      probed.set(
        readback,
        probe(readback).catch(() => false),
      );
    const bytes = (await probed.get(readback)) && (await readback(bitmap).catch(() => undefined));
    if (bytes) return bytes;
  }
  return viaCanvas(bitmap);
}
