// The heavy steps, as plain data in and out, so that they run alike in a worker and on the page.
import { decodeImage, type MipChain, type MipmapOptions } from '@mipwright/core';
import {
  buildFromFile,
  chainOf,
  decodeLevel,
  fitChain,
  type Header,
  joinChunks,
} from '@mipwright/core/internal';
import { type GpuAbilities, toGpuChain } from './gpu-chain.js';

export type Task = { chunks: Uint8Array[]; gpu: GpuAbilities } & (
  | { kind: 'image'; options: MipmapOptions; ignoreProfile: boolean }
  | { kind: 'level'; contents: Header; index: number; maxSize: number; flipY: boolean }
);

export type Reply = 'ready' | { chain: MipChain } | { code: string; message: string };

export async function runTask(task: Task): Promise<MipChain> {
  const bytes = joinChunks(task.chunks);
  if (task.kind === 'image') {
    const decode: typeof decodeImage = (file, options) =>
      decodeImage(file, task.ignoreProfile ? { colorSpace: 'linear' } : options);
    const chain = await buildFromFile(bytes, task.options, decode);
    return toGpuChain(chain, task.gpu, chain.flipY);
  }
  const level = await decodeLevel(task.contents, task.index, bytes, decodeImage);
  return toGpuChain(
    fitChain(chainOf(task.contents.info, [level]), task.maxSize),
    task.gpu,
    task.flipY,
  );
}
