import { ENCODERS_TEXT } from '../generated/encoders.js';
import { binaryOf } from '../kernels/binary-of-text.js';

/** The WebAssembly module of the block encoders, which has no imports. */
export function encodersBinary(): Uint8Array<ArrayBuffer> {
  return binaryOf(ENCODERS_TEXT);
}
