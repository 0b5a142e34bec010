// Textures that hold an <img> or an ImageBitmap. Our levels must be what the renderer made of it.
import { gpu, loading, type PixelsRequest } from '@mipwright/core/internal';
import type { Texture } from 'three';
import { applyUpgrade, createUpgrade, type Image, settingsOf } from './in-place.js';
import type { Job } from './jobs.js';

/** Blocks ignore `flipY` and `premultiplyAlpha`, so those are applied beforehand. */
function asTheRendererWould(texture: Texture, { info, request }: Job): PixelsRequest {
  if (loading.planPixels(info, request).format.blockSide === 1)
    return { ...request, compress: false };
  // WebGL uploads a bitmap as it is. WebGPU obeys both.
  if (texture.image instanceof ImageBitmap && !request.device.isWebGpu) return request;
  const alpha = texture.premultiplyAlpha ? 'multiplied' : undefined;
  return { ...request, device: { ...request.device, flipY: texture.flipY, alpha } };
}

async function build(image: Image, request: PixelsRequest, signal: AbortSignal | undefined) {
  const { isWebGpu } = request.device;
  // A new bitmap would undo the premultiplying of one that WebGL takes premultiplied.
  if (image instanceof ImageBitmap && !isWebGpu)
    return loading.loadBitmap(image, false, request, signal);
  const bitmap = await createImageBitmap(image, {
    premultiplyAlpha: 'none',
    // Three has WebGL ignore a colour profile, but WebGPU applies it.
    colorSpaceConversion: isWebGpu ? 'default' : 'none',
  });
  return loading.loadBitmap(bitmap, true, request, signal).finally(() => bitmap.close());
}

/** Builds the levels, and gives the step that puts them on a texture. */
export async function upgradeImage(
  job: Job,
  recipe: string,
  signal: AbortSignal | undefined,
): Promise<(member: Texture) => void> {
  const [{ texture }] = job.candidates;
  const settings = settingsOf(texture);
  const image = texture.image as Image;
  const request = asTheRendererWould(texture, job);
  let chain = await build(image, request, signal);
  // Without the encoders the levels stay plain, and then the renderer flips and multiplies them.
  if (chain.gpuFormat.blockSide === 1 && (chain.flipY || chain.premultiplied)) {
    chain = await build(image, { ...job.request, compress: false }, signal);
  }
  const bytes = gpu.gpuBytesOf(chain.levels, chain.gpuFormat);
  const upgrade = await createUpgrade(texture, chain, { bytes, recipe, settings });
  return (member) => {
    if (member.image !== image || settingsOf(member) !== settings) {
      throw new Error('It was changed while its levels were being built.');
    }
    applyUpgrade(member, upgrade);
  };
}
