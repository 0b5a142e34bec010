// What our side gains and costs, in words and figures.
import type { MipLevel } from '@mipwright/core';
import { gpu } from '@mipwright/core/internal';
import type { Texture, WebGLRenderer } from 'three';
import type { Build } from './build';
import { readGpuLevels } from './drawing/gpu-levels';
import { readTexels } from './drawing/read-texels';
import type { OurSide, Side } from './drawing/sides';
import { distanceOf, psnrOf } from './measure';
import { byId } from './panels/dom';
import { amountOf, nameOfFormat } from './panels/figures';
import { colorSpaceOf, type Settings } from './settings';
import { hasHoles } from './source';

/** In 8-bit steps. The GPU rounds each level before it makes the next, which adds up to this. */
const LEAST_VISIBLE_DISTANCE = 2.5;

const bytesOf = (levels: object[]) =>
  (levels as MipLevel[]).reduce((sum, { data }) => sum + data.byteLength, 0);

function gainOf(theirs: Side, ours: Side, { plain }: Build, settings: Settings): string {
  if (settings.tiles)
    return 'These levels keep the cells apart, and the GPU’s mix them as they get smaller.';
  const [base] = ours.levels;
  const first = theirs.levels.findIndex(
    ({ width, height }) => width === base.width && height === base.height,
  );
  if (first < 0 && (settings.normalMap || hasHoles(plain)))
    return 'The two chains have different sizes. Set resize to none to measure how they differ.';
  // A resized image is compared with what the GPU makes of it at its new size.
  const stock =
    first < 0 ? readGpuLevels(base, colorSpaceOf(settings) === 'srgb') : theirs.levels.slice(first);
  const distances = ours.levels.map((level, i) => distanceOf(level, stock[i], settings.normal));
  const most = Math.max(...distances);
  if (most >= LEAST_VISIBLE_DISTANCE) {
    const level = distances.indexOf(most);
    return `These levels differ from the GPU’s, most at level ${level}: by ${most.toFixed(0)} in 255.`;
  }
  const advice = settings.compress === 'false' ? ' Set compress to save memory.' : '';
  return `These levels gain nothing over the GPU’s: they match to ${most.toFixed(1)} in 255.${advice}`;
}

function whyPlain({ chain: { width, height, type } }: Build): string {
  if (type !== 'unsigned_byte') return 'blocks hold 8-bit channels, so set type to uint8';
  if (Math.max(width, height) <= gpu.LONGEST_PLAIN_SIDE)
    return `no side is above ${gpu.LONGEST_PLAIN_SIDE}`;
  if (width % 4 || height % 4)
    return `${width}×${height} is not whole blocks of 4, so change resize`;
  return 'this GPU has no format for it';
}

function errorOf(
  blocks: Texture,
  ours: OurSide,
  settings: Settings,
  renderer: WebGLRenderer,
): string {
  const { name, format } = gpu.formatOfBlocks(blocks.format);
  const decoded = readTexels(renderer, blocks, ours.base);
  const hasOpacity = settings.alpha === 'weighted';
  const psnr = psnrOf(ours.base.data, decoded, format === 'rg' ? 2 : 3, hasOpacity);
  return Number.isFinite(psnr)
    ? `${nameOfFormat(name)}, ${psnr.toFixed(1)}\u00a0dB at level 0. Above 40 is hard to see.`
    : `${nameOfFormat(name)}, with no error at level 0.`;
}

/** Call it once our side is drawn, since reading a texture fixes its sampler. */
export function showVerdict(
  theirs: Side,
  ours: OurSide,
  build: Build,
  settings: Settings,
  renderer: WebGLRenderer,
): void {
  byId('gain').textContent = gainOf(theirs, ours, build, settings);
  byId('before').replaceChildren(amountOf(bytesOf(theirs.levels)));
  byId('after').replaceChildren(amountOf(bytesOf(ours.texture.mipmaps)));
  const plain = settings.compress === 'false' ? 'Off.' : `None, since ${whyPlain(build)}.`;
  byId('error').textContent = build.blocks
    ? errorOf(build.blocks, ours, settings, renderer)
    : plain;
}
