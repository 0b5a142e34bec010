// Chooses the kernel that averages stored rows of a format and type.
import { meanOfFloats } from '../../kernels/scalar/index.js';
import { type Kernels, storeBytes } from '../../kernels/workspace.js';
import { type TexelFormat, TYPES } from '../../pixels/formats.js';
import { storageOf } from '../../pixels/storage.js';

type MeanKernel = (
  rows: number,
  pitch: number,
  volume: boolean,
  out: number,
  width: number,
  truncate: boolean,
) => void;

/** A byte order that puts each element next to the same element of the texel to its right. */
function pairingOrder(elementBytes: number, texelBytes: number): number[] {
  const order: number[] = [];
  for (let i = 0; i < 16; i++) {
    const inOutput = Math.floor(i / (2 * elementBytes)) * elementBytes + (i % elementBytes);
    const side = Math.floor(i / elementBytes) & 1;
    order.push(inOutput + (Math.floor(inOutput / texelBytes) + side) * texelBytes);
  }
  return order;
}

export function meanKernel(kernels: Kernels, texelFormat: TexelFormat): MeanKernel {
  const storage = storageOf(texelFormat);
  const { elementBytes, texelBytes } = storage;
  const channels = texelBytes / elementBytes;
  const signed = storage.kind === 'signed';
  if (storage.packed) {
    const evenFields = (TYPES[texelFormat.type].fields ?? []).reduce(
      (mask, { bits, shift }, i) => (i & 1 ? mask : mask | (((1 << bits) - 1) << shift)),
      0,
    );
    return (rows, pitch, volume, out, width) =>
      kernels.meanOfFields(rows, pitch, volume, out, width, evenFields, elementBytes);
  }
  const pairing = storeBytes(pairingOrder(elementBytes, texelBytes));
  if (storage.kind !== 'float') {
    return (rows, pitch, volume, out, width, truncate) =>
      kernels.meanOfIntegers(
        rows,
        pitch,
        volume,
        out,
        width * channels,
        channels,
        pairing,
        elementBytes,
        signed,
        truncate,
      );
  }
  return (rows, pitch, volume, out, width) => {
    if (
      kernels.meanOfFloats(
        rows,
        pitch,
        volume,
        out,
        width * channels,
        channels,
        pairing,
        elementBytes,
      )
    )
      return;
    meanOfFloats(rows, pitch, volume, out, width * channels, channels, pairing, elementBytes);
  };
}
