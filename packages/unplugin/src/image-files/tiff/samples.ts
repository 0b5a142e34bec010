// From a TIFF's samples to RGBA: grey, RGB or inks, of any whole-byte type, with extra channels.
import { getHalfToFloatLut } from '../../generated/exr-codecs.js';
import type { Decoded, Decoding } from '../decoded.js';
import { placementOf } from '../placement.js';
import type { TiffHeader } from './header.js';
import { forEachRow, gridOf } from './rows.js';
import { PHOTOMETRIC } from './tags.js';

const [ASSOCIATED_ALPHA, UNASSOCIATED_ALPHA] = [1, 2];

/** By sample format and bits. `one` is white, or opaque. */
const SAMPLE_TYPES = {
  '1/8': { Stored: Uint8Array, Texels: Uint8Array, type: 'unsigned_byte', one: 0xff },
  '1/16': { Stored: Uint16Array, Texels: Uint16Array, type: 'unsigned_short', one: 0xffff },
  '1/32': { Stored: Uint32Array, Texels: Uint32Array, type: 'unsigned_int', one: 0xffffffff },
  '2/8': { Stored: Int8Array, Texels: Int8Array, type: 'byte', one: 0x7f },
  '2/16': { Stored: Int16Array, Texels: Int16Array, type: 'short', one: 0x7fff },
  '2/32': { Stored: Int32Array, Texels: Int32Array, type: 'int', one: 0x7fffffff },
  '3/16': { Stored: Uint16Array, Texels: Float32Array, type: 'float', one: 1 },
  '3/32': { Stored: Float32Array, Texels: Float32Array, type: 'float', one: 1 },
  '3/64': { Stored: Float64Array, Texels: Float32Array, type: 'float', one: 1 },
} as const;

type SampleType = (typeof SAMPLE_TYPES)[keyof typeof SAMPLE_TYPES];
type Texels = InstanceType<SampleType['Texels']>;

const COLOR_SAMPLES: Record<number, number> = {
  [PHOTOMETRIC.invertedGrey]: 1,
  [PHOTOMETRIC.grey]: 1,
  [PHOTOMETRIC.palette]: 1,
  [PHOTOMETRIC.rgb]: 3,
  [PHOTOMETRIC.cmyk]: 4,
};

/** `undefined` unless `readSamples` knows the layout. */
export function sampleTypeOf(header: TiffHeader): SampleType | undefined {
  const { sampleFormat, bits, photometric, samples } = header;
  if (!(samples >= COLOR_SAMPLES[photometric])) return undefined;
  const mustBeUnsigned = photometric === PHOTOMETRIC.palette || photometric === PHOTOMETRIC.cmyk;
  if (mustBeUnsigned && (sampleFormat !== 1 || bits > 16)) return undefined;
  return SAMPLE_TYPES[`${sampleFormat}/${bits}` as keyof typeof SAMPLE_TYPES];
}

/** Which extra sample is alpha, or -1. Photoshop does not mark a lone alpha channel as one. */
function alphaExtraOf({ samples, photometric, extraSamples }: TiffHeader, { warn }: Decoding) {
  const extras = samples - COLOR_SAMPLES[photometric];
  const marked = extraSamples
    .slice(0, extras)
    .findIndex((kind) => kind === ASSOCIATED_ALPHA || kind === UNASSOCIATED_ALPHA);
  if (marked >= 0 || extras === 0) return marked;
  if (extras === 1) return 0;
  warn(
    `None of the TIFF's ${extras} extra channels is marked as alpha, so all are left out. ` +
      'Export it as grey or RGB, with at most one more channel.',
  );
  return -1;
}

/** Leaves the colour that the first sample of each texel stands for. */
function expandToRgb({ photometric, colorMap, bits }: TiffHeader, data: Texels, one: number): void {
  if (photometric === PHOTOMETRIC.palette) {
    const entries = 2 ** bits;
    if (colorMap.length < 3 * entries) throw new Error('its palette is too short');
    // Some programs write bytes where 16 bits belong.
    const scale = one / (colorMap.some((value) => value > 0xff) ? 0xffff : 0xff);
    for (let i = 0; i < data.length; i += 4) {
      const index = data[i];
      for (let c = 0; c < 3; c++) data[i + c] = Math.round(colorMap[c * entries + index] * scale);
    }
    return;
  }
  const inverts = photometric === PHOTOMETRIC.invertedGrey;
  for (let i = 0; i < data.length; i += 4)
    data[i] = data[i + 1] = data[i + 2] = inverts ? one - data[i] : data[i];
}

/** As browsers read CMYK that has no profile. */
function inksToRgb(data: Texels, blacks: Texels, one: number): void {
  for (let i = 0; i < data.length; i++) {
    if (i % 4 < 3) data[i] = Math.round(((one - data[i]) * (one - blacks[i >> 2])) / one);
  }
}

export async function readSamples(
  header: TiffHeader,
  { Stored, Texels, type, one }: SampleType,
  decoding: Decoding,
): Promise<Decoded> {
  gridOf(header);
  const { orientation, photometric, isPlanar, samples } = header;
  const { width, height, first, step, lineStep } = placementOf(header.width, header.height, {
    fromRight: [2, 3, 6, 7].includes(orientation),
    fromBottom: [3, 4, 7, 8].includes(orientation),
    byColumns: [5, 6, 7, 8].includes(orientation),
  });
  const colors = COLOR_SAMPLES[photometric];
  const alphaExtra = alphaExtraOf(header, decoding);
  const data = new Texels(4 * width * height);
  const blacks = new Texels(colors === 4 ? width * height : 0);
  const halves: Float32Array | false =
    type === 'float' && header.bits === 16 && getHalfToFloatLut();
  const stride = isPlanar ? 1 : samples;
  const wanted = Array.from({ length: colors }, (_, sample) => ({ sample, channel: sample }));
  if (alphaExtra >= 0) wanted.push({ sample: colors + alphaExtra, channel: 3 });

  await forEachRow(header, ({ x, y, plane, bytes }) => {
    const stored = new Stored(bytes.buffer as ArrayBuffer);
    const count = Math.min(header.blockWidth, header.width - x);
    for (const { sample, channel } of wanted) {
      if (isPlanar && sample !== plane) continue;
      const isBlack = colors === 4 && sample === 3;
      let from = isPlanar ? 0 : sample;
      let to = first + y * lineStep + x * step + channel;
      for (let i = 0; i < count; i++, from += stride, to += step) {
        const value = halves ? halves[stored[from]] : stored[from];
        if (isBlack) blacks[to >> 2] = value;
        else data[to] = value;
      }
    }
  });

  if (alphaExtra < 0) for (let i = 3; i < data.length; i += 4) data[i] = one;
  if (colors === 1) expandToRgb(header, data, one);
  if (colors === 4) inksToRgb(data, blacks, one);
  const premultiplied = colors < 4 && header.extraSamples[alphaExtra] === ASSOCIATED_ALPHA;
  return { data, width, height, type, premultiplied };
}
