import { loadMipmaps } from '@mipwright/core';
// ktx2 stores every level, so each one can be drawn as it arrives.
import bricks from '../generated/bricks.png?mipmaps&wrap=repeat&encode=ktx2';
import { createWall } from './wall';

const canvas = document.querySelector('canvas') as HTMLCanvasElement;
const status = document.querySelector('[role=status]') as HTMLElement;

async function streamBricks(): Promise<void> {
  const device = await (await navigator.gpu?.requestAdapter())?.requestDevice();
  if (!device) throw new Error('This browser has no WebGPU.');
  const drawWall = createWall(device, canvas);

  // The import knows the size, so the texture can be allocated before the first byte arrives.
  const texture = device.createTexture({
    size: [bricks.width, bricks.height],
    mipLevelCount: bricks.levelCount,
    format: 'rgba8unorm-srgb',
    usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST,
  });

  await loadMipmaps(bricks, {
    onLevel({ levels }) {
      // Level 0 of the chain so far is the one that has just arrived.
      const { data, width, height } = levels[0];
      const mipLevel = bricks.levelCount - levels.length;
      device.queue.writeTexture({ texture, mipLevel }, data, { bytesPerRow: width * 4 }, [
        width,
        height,
      ]);
      // The view hides the larger levels, which are still empty.
      drawWall(texture.createView({ baseMipLevel: mipLevel }));
      status.textContent = `${levels.length} of ${bricks.levelCount} levels, up to ${width} × ${height}.`;
    },
  });
}

streamBricks().catch((error) => {
  status.textContent = error.message;
});
