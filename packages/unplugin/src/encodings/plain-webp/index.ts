// One ordinary WebP for a model's image: the smallest that is good enough for its uses. Lossy WebP
// halves the resolution of colour, which no quality makes up for in some normal and packed maps.
// Those become near-lossless.
import type { MipLevel } from '@mipwright/core';
import sharp, { type WebpOptions } from 'sharp';
import { bufferOf } from '../../buffers.js';
import { meetsDemands, type Rgba8, type WebpDemands } from './error.js';
import { sampleOf } from './sample.js';

/** `exact` keeps the colour under alpha 0, which filtering and opaque materials show. */
const lossy = (quality: number): WebpOptions => ({ quality, smartSubsample: true, exact: true });
/** More effort takes twice the time for about 1% of the bytes. */
const LOSSLESS: WebpOptions = { lossless: true, exact: true, effort: 2 };
const nearLossless = (quality: number): WebpOptions => ({ nearLossless: true, quality, effort: 2 });

/** Each list runs from the smallest file to the truest. */
const LOSSY = [80, 85, 90, 95, 100].map(lossy);
const NEAR_LOSSLESS = [...[20, 40, 60, 80].map(nearLossless), LOSSLESS];

/** How far off a size may be that is scaled up from the sample's. */
const ESTIMATE_MARGIN = 1.5;

interface Choice {
  /** The setting that was found, then those to fall back on. */
  settings: WebpOptions[];
  file: Buffer;
}

function isOpaque({ data }: Rgba8): boolean {
  for (let i = 3; i < data.length; i += 4) if (data[i] !== 255) return false;
  return true;
}

function encode({ data, width, height }: Rgba8, options: WebpOptions, hasAlpha: boolean) {
  const image = sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false });
  return (hasAlpha ? image : image.removeAlpha()).webp(options).toBuffer();
}

class Search {
  private readonly hasAlpha: boolean;
  private readonly nearLossless: WebpOptions[];

  constructor(
    private readonly image: Rgba8,
    private readonly demands: WebpDemands,
  ) {
    this.hasAlpha = demands.readsAlpha && !isOpaque(image);
    // Near-lossless coding would round alpha too, and discard the colour under alpha 0.
    this.nearLossless = this.hasAlpha ? [LOSSLESS] : NEAR_LOSSLESS;
  }

  encode(options: WebpOptions, image = this.image): Promise<Buffer> {
    return encode(image, options, this.hasAlpha);
  }

  private async isGoodEnough(image: Rgba8, file: Buffer): Promise<boolean> {
    const decoded = await sharp(file, { limitInputPixels: false }).ensureAlpha().raw().toBuffer();
    return meetsDemands(image, decoded, this.demands);
  }

  /** The first setting that is good enough. It gives up on finding only files of `mostBytes` or more. */
  private async bisect(
    sample: Rgba8,
    settings: WebpOptions[],
    mostBytes = Number.POSITIVE_INFINITY,
  ) {
    let found: Choice | undefined;
    let [low, high] = [0, settings.length];
    // The first setting often settles the matter alone.
    for (let at = 0; low < high; at = (low + high) >> 1) {
      const file = await this.encode(settings[at], sample);
      if (file.length >= mostBytes) high = at;
      else if (await this.isGoodEnough(sample, file)) {
        found = { settings: settings.slice(at), file };
        high = at;
      } else low = at + 1;
    }
    return found;
  }

  private async choose(sample: Rgba8): Promise<Choice> {
    const first = await this.bisect(sample, LOSSY);
    // Flat colours and smooth ramps are smaller without loss. The last of these is always good enough.
    const second = await this.bisect(sample, this.nearLossless, first?.file.length);
    if (second || !first) return second as Choice;
    return { ...first, settings: [...first.settings, ...this.nearLossless] };
  }

  /** `undefined` if it would surely be no smaller than `mostBytes`. */
  async smallest(mostBytes: number): Promise<Buffer | undefined> {
    const { image } = this;
    const sample = sampleOf(image);
    const { settings, file } = await this.choose(sample);
    if (sample === image) return file;
    const estimate = (file.length * image.data.length) / sample.data.length;
    if (estimate > ESTIMATE_MARGIN * mostBytes) return undefined;
    // The sample may have missed the hardest parts, so the whole image is measured too.
    for (const options of settings) {
      const whole = await this.encode(options);
      if (whole.length >= mostBytes) return undefined;
      if (await this.isGoodEnough(image, whole)) return whole;
    }
    return undefined;
  }
}

/** Gives the `source` file's own bytes if those may stay and are no more. `quality` replaces the search. */
export async function encodePlainWebp(
  { data, width, height }: MipLevel,
  demands: WebpDemands,
  source: Uint8Array,
  quality?: number,
): Promise<Uint8Array> {
  const search = new Search({ data: bufferOf(data), width, height }, demands);
  const mostBytes = demands.mayKeepSource ? source.length : Number.POSITIVE_INFINITY;
  const file = await (quality === undefined
    ? search.smallest(mostBytes)
    : search.encode(quality === 100 ? LOSSLESS : lossy(quality)));
  // A copy, since sharp's memory cannot be handed to another thread.
  return new Uint8Array(file && file.length < mostBytes ? file : source);
}
