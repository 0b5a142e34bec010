import { loadMipmaps } from '@mipwright/core';
import bricks from '../generated/bricks.png?mipmaps&maxSize=256';

const { levels } = await loadMipmaps(bricks);
for (const { data, width, height } of levels) {
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  canvas
    .getContext('2d')
    .putImageData(new ImageData(new Uint8ClampedArray(data), width, height), 0, 0);
  document.body.append(canvas);
}
