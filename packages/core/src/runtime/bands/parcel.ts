// One large chain can be encoded by several workers. A block depends on its own texels alone, so a
// band of whole block rows gives the same bytes wherever it is encoded.
import { encodeLevel } from '../../blocks/encode-level.js';
import type { Encoding } from '../../gpu/gpu-chain.js';
import { frameReader } from '../../image-files/browser/frame-reader.js';
import { flipInPlace } from '../../pixels/flip-in-place.js';
import type { Size } from '../../types.js';

/** Goes to a helper with a band's texels, and comes back with its blocks in the same buffer. */
export interface Parcel extends Size, Encoding {
  /** Of the band in its chain. */
  index: number;
  data: Uint8Array<ArrayBuffer>;
  /** It holds blocks alone, from a `FrameOrder`. */
  isEarly?: boolean;
}

/** Has a helper read bands of level 0 from the decoded image. It sends back a parcel for each. */
export interface FrameOrder extends Size, Encoding {
  frame: VideoFrame;
  /** The level has the frame's rows in reverse. */
  flipY: boolean;
  indices: number[];
}

/** A few milliseconds of work. */
const BAND_TEXELS = 1 << 18;

export function bandHeightFor(width: number): number {
  return 4 * Math.ceil(BAND_TEXELS / (4 * width));
}

export function send(port: MessagePort, parcel: Parcel): void {
  port.postMessage(parcel, [parcel.data.buffer]);
}

async function encodeFromFrame(
  { frame, flipY, indices, ...level }: FrameOrder,
  port: MessagePort,
  encoders: WebAssembly.Instance,
): Promise<void> {
  const { width, height, format, hints } = level;
  const read = frameReader(frame, level);
  const tallest = bandHeightFor(width);
  const texels = new Uint8Array(4 * width * tallest);
  for (const index of indices) {
    const top = index * tallest;
    const rows = Math.min(tallest, height - top);
    const band = { ...level, height: rows, data: texels.subarray(0, 4 * width * rows) };
    await read(flipY ? height - top - rows : top, band.data);
    if (flipY) flipInPlace(band);
    const data = encodeLevel(encoders, band, format, hints);
    send(port, { ...band, index, data, isEarly: true });
  }
}

/** Encodes what comes through the port, until `dismiss` is called on its other end. */
export function help(port: MessagePort, encoders: WebAssembly.Instance): void {
  port.onmessage = ({ data: work }: MessageEvent<Parcel | FrameOrder | null>) => {
    if (!work) {
      port.close();
    } else if ('frame' in work) {
      // The lender encodes whatever does not come back.
      const close = () => work.frame.close();
      encodeFromFrame(work, port, encoders).then(close, close);
    } else {
      encodeLevel(encoders, work, work.format, work.hints, work.data);
      send(port, work);
    }
  };
}

export function dismiss(helper: MessagePort): void {
  helper.postMessage(null);
  helper.close();
}
