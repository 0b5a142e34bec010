// On WebGPU, PlayCanvas 2.21 fails to copy a level that ends in part of a block, such as the 30x18
// of a 120x72 texture. Version 2.24 rounds the copy up to whole blocks, and so does this.
import { type GraphicsDevice, type Texture, version } from 'playcanvas';
import type { Levels } from '../levels.js';
import { isOlder } from '../version.js';

interface WebGpuDevice {
  submit(): void;
  wgpu: { queue: { writeTexture(...args: object[]): void } };
}

export function failsOnPartialBlocks(device: GraphicsDevice, { outline }: Levels): boolean {
  return device.isWebGPU && outline.gpuFormat.blockSide > 1 && isOlder(version, '2.24');
}

/** For a texture that was made without its levels. */
export function uploadWholeBlocks(texture: Texture, levels: Levels): void {
  const { gpuFormat, levels: sizes } = levels.outline;
  const { blockSide, blockBytes } = gpuFormat;

  function write(device: WebGpuDevice, data: Uint8Array, mipLevel: number): void {
    const across = Math.ceil(sizes[mipLevel].width / blockSide);
    const down = Math.ceil(sizes[mipLevel].height / blockSide);
    device.submit();
    device.wgpu.queue.writeTexture(
      { texture: texture.impl.gpuTexture, mipLevel },
      data,
      { bytesPerRow: across * blockBytes },
      { width: across * blockSide, height: down * blockSide },
    );
  }

  function upload(): void {
    texture.impl.uploadTypedArrayData = write;
    texture.upload();
  }

  const { recreateImpl } = texture;
  texture.recreateImpl = () => {
    recreateImpl.call(texture, false);
    upload();
  };
  Object.assign(texture, { _levels: levels.buffers() });
  upload();
}
