// The Basis Universal module, and what the two encodings that use it share.
import type { MipLevel } from '@mipwright/core';
import {
  createDefaultContainer,
  type KTX2Container,
  type KTX2DataFormatDescriptorBasicFormat,
} from 'ktx-parse';
import type { NodeBasisEncoder } from 'ktx2-encoder';
import type { BasisModule } from './module-types.js';

export type Size = Pick<MipLevel, 'width' | 'height'>;

export const BLOCK_SIDE = 4;

let encoder: Promise<NodeBasisEncoder> | undefined;

/**
 * The encoder logs every call, and has no switch for that. It binds console.log as it starts, so
 * it is given one whose `bind` returns a function that does nothing.
 */
async function startQuietEncoder(): Promise<NodeBasisEncoder> {
  const started = new (await import('ktx2-encoder')).NodeBasisEncoder();
  const { log } = console;
  console.log = Object.assign((...args: unknown[]) => log(...args), { bind: () => () => {} });
  try {
    await started.init();
  } finally {
    console.log = log;
  }
  return started;
}

/** The thread's one encoder, started on first use. */
export function basisEncoder(): Promise<NodeBasisEncoder> {
  encoder ??= startQuietEncoder().catch((error) => {
    encoder = undefined;
    throw error;
  });
  return encoder;
}

/** The WebAssembly module behind that encoder. */
export async function basisModule(): Promise<BasisModule> {
  return (await (await basisEncoder()).init()) as unknown as BasisModule;
}

/** The module's objects live in its memory, which no collector frees. */
export function withObject<T extends { delete(): void }, Result>(
  object: T,
  use: (object: T) => Result,
): Result {
  try {
    return use(object);
  } catch (error) {
    if (error instanceof WebAssembly.RuntimeError) encoder = undefined;
    throw error;
  } finally {
    object.delete();
  }
}

export function warnOfPartBlocks({ width, height }: Size, warn: (message: string) => void): void {
  if (width % BLOCK_SIDE === 0 && height % BLOCK_SIDE === 0) return;
  warn(
    'GPUs take compressed textures only with sides that are multiples of 4, and this is ' +
      `${width}x${height}. Leave resize at its default, or use another encode.`,
  );
}

/** A container that declares 4x4 blocks, with a plane of `planeBytes` for each channel type. */
export function blockContainer(
  colorModel: KTX2DataFormatDescriptorBasicFormat['colorModel'],
  planeBytes: number,
  channelTypes: number[],
): KTX2Container {
  const container = createDefaultContainer();
  const [descriptor] = container.dataFormatDescriptor;
  descriptor.colorModel = colorModel;
  descriptor.texelBlockDimension = [BLOCK_SIDE - 1, BLOCK_SIDE - 1, 0, 0];
  descriptor.bytesPlane.fill(planeBytes, 0, channelTypes.length);
  descriptor.samples = channelTypes.map((channelType, plane) => ({
    bitOffset: plane * planeBytes * 8,
    bitLength: planeBytes * 8 - 1,
    channelType,
    samplePosition: [0, 0, 0, 0],
    sampleLower: 0,
    sampleUpper: 0xffffffff,
  }));
  return container;
}
