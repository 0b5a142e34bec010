// Settings that work on TextureLoader's textures, and not on these levels.
import { type GpuChain, warnOnce } from '@mipwright/core/internal';
import { NearestFilter, type Texture } from 'three';

/** Called as the texture is uploaded, when the app has had its say. */
export function warnOfSettings(texture: Texture, chain: GpuChain): void {
  const { width, height, sourceWidth, sourceHeight, gpuFormat } = chain;
  if (texture.premultiplyAlpha && gpuFormat.blockSide > 1 && !chain.premultiplied) {
    warnOnce(
      'premultiplied-blocks',
      'premultiplyAlpha has no effect on a compressed texture. Load or bake it with premultiply.',
    );
  }
  if (texture.magFilter === NearestFilter && chain.isResizedByDefault) {
    warnOnce(
      'resized-pixel-art',
      `A texture that is magnified with NearestFilter was resized from ${sourceWidth}x${sourceHeight} ` +
        `to ${width}x${height}, which smears its texels. Load it with preset: 'sprite', or bake it ` +
        'with preset=sprite.',
    );
  }
}

/** Halving alone, as `maxSize` does, keeps texels in step. */
export function isResampled({
  width,
  height,
  sourceWidth,
  sourceHeight,
  layout,
}: GpuChain): boolean {
  const halvings = Math.round(
    Math.log2(Math.max(sourceWidth, sourceHeight) / Math.max(width, height)),
  );
  const halved = (side: number) => Math.max(1, side >> Math.max(0, halvings));
  return !layout && (halved(sourceWidth) !== width || halved(sourceHeight) !== height);
}
