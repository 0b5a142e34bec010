import { bufferOf } from '../../buffers.js';
import type { Decoded } from '../decoded.js';
import { decodeWithSharp } from '../with-sharp.js';
import { PHOTOMETRIC, TAGS } from './tags.js';
import { writeTiff } from './write.js';

const UNASSOCIATED_ALPHA = 2;

function greyAndAlpha({ data, type }: Decoded): Uint8Array | Uint16Array {
  const rgba = data as Uint8Array | Uint16Array;
  const pairs = new (type === 'unsigned_byte' ? Uint8Array : Uint16Array)(rgba.length / 2);
  for (let i = 0; i < pairs.length; i += 2) {
    pairs[i] = rgba[2 * i];
    pairs[i + 1] = rgba[2 * i + 3];
  }
  return pairs;
}

/** Converts 8 or 16 bits to sRGB. sharp takes a profile only from a file, so this makes one. */
export function applyProfile(image: Decoded, profile: Buffer): Promise<Decoded> | Decoded {
  const space = profile.toString('latin1', 16, 20);
  if (space !== 'GRAY' && space !== 'RGB ') return image;
  const tags = {
    [TAGS.width]: image.width,
    [TAGS.height]: image.height,
    [TAGS.bits]: image.type === 'unsigned_byte' ? 8 : 16,
    [TAGS.photometric]: space === 'GRAY' ? PHOTOMETRIC.grey : PHOTOMETRIC.rgb,
    [TAGS.samples]: space === 'GRAY' ? 2 : 4,
    [TAGS.extraSamples]: UNASSOCIATED_ALPHA,
    [TAGS.profile]: profile,
  };
  const samples = space === 'GRAY' ? greyAndAlpha(image) : (image.data as ArrayBufferView);
  return decodeWithSharp(writeTiff(tags, [bufferOf(samples)]), { isColor: true });
}
