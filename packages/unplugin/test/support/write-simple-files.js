import { uint32 } from '../../../../test/support/metadata.js';
import { ints, join, shorts, times } from './bytes.js';

/** `pixels` are the stored bytes. `masks` follow the header's first 40 bytes. */
export function writeBmp([width, height], bits, pixels, options = {}) {
  const { headerBytes = 40, compression = 0, masks = [], palette = [], profile = [] } = options;
  const fields =
    headerBytes === 12
      ? join(ints(12), shorts(width, height, 1, bits))
      : join(ints(headerBytes, width, height), shorts(1, bits), ints(compression, pixels.length));
  const header = Buffer.alloc(
    masks.length ? Math.max(headerBytes, 40 + 4 * masks.length) : headerBytes,
  );
  fields.copy(header);
  if (masks.length) ints(...masks).copy(header, 40);
  const colors = palette.flatMap(([r, g, b]) => (headerBytes === 12 ? [b, g, r] : [b, g, r, 0]));
  const start = 14 + header.length + colors.length;
  if (profile.length) {
    header.write('DEBM', 56);
    ints(start - 14 + pixels.length, profile.length).copy(header, 112);
  }
  return join('BM', ints(start + pixels.length, 0, start), header, colors, pixels, profile);
}

/** `pixels` are the stored bytes. `alphaKind` adds an extension area and a footer. */
export function writeTga(size, kind, bits, pixels, { flags = 0x20, map, alphaKind } = {}) {
  const mapFields = map
    ? join(shorts(map.first, map.bytes.length / Math.ceil(map.bits / 8)), [map.bits])
    : Buffer.alloc(5);
  const header = join(
    [2, map ? 1 : 0, kind],
    mapFields,
    shorts(0, 0, ...size),
    [bits, flags],
    'id',
  );
  const file = join(header, map?.bytes ?? [], pixels);
  if (alphaKind === undefined) return file;
  const extension = join(shorts(495), Buffer.alloc(492), [alphaKind]);
  return join(file, extension, ints(file.length, 0), 'TRUEVISION-XFILE.\0');
}

export const writeHdr = (resolution, pixels, header = 'FORMAT=32-bit_rle_rgbe\n') =>
  join(`#?RADIANCE\n${header}\n${resolution}\n`, pixels);

/** A Radiance row with run lengths: a run for a channel that is constant, else literals. */
export function hdrRow(texels) {
  const channels = times(4, (c) => texels.map((texel) => texel[c])).map((values) =>
    new Set(values).size === 1 ? [128 + values.length, values[0]] : [values.length, ...values],
  );
  return [2, 2, 0, texels.length, ...channels.flat()];
}

/** An ICC profile for grey that is linear light. */
export function linearGreyProfile() {
  const white = join(uint32(0xf6d6), uint32(0x10000), uint32(0xd32d));
  const header = Buffer.alloc(128);
  join(uint32(188), uint32(0), uint32(0x2100000), 'mntrGRAYXYZ ').copy(header);
  header.write('acsp', 36);
  white.copy(header, 68);
  const table = join(uint32(2), 'wtpt', uint32(156), uint32(20), 'kTRC', uint32(176), uint32(12));
  return join(header, table, 'XYZ ', uint32(0), white, 'curv', uint32(0), uint32(0));
}
