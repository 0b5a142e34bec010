import { ENCODERS_HEX } from '../generated/encoders.js';

/** The WebAssembly module of the block encoders, which has no imports. */
export function encodersBinary(): Uint8Array<ArrayBuffer> {
  const binary = new Uint8Array(ENCODERS_HEX.length / 2);
  return binary.map((_, i) => Number.parseInt(ENCODERS_HEX.slice(2 * i, 2 * i + 2), 16));
}
