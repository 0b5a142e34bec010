import { type Decoded, type Decoding, unsupported } from '../decoded.js';
import { chunksOf } from './chunks.js';
import { compressionOf } from './compressions.js';
import { type Part, readParts } from './header.js';
import { chooseLayer, type Layer } from './layers.js';
import { readDeepRow, readFlatRows } from './rows.js';

const SRGB_CHROMATICITIES = [0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329];

function checkLayout({ channels, isDeep, tile }: Part, rowsPerChunk: number): void {
  if (channels.some(({ xSampling, ySampling }) => xSampling !== 1 || ySampling !== 1))
    throw unsupported('an EXR with sub-sampled chroma (luminance/chroma)', 'as RGB or RGBA');
  if (isDeep && (tile || rowsPerChunk > 1))
    throw unsupported('a deep EXR in tiles or blocks', 'as a flat image');
}

function completeRow(row: Float32Array, { colors, hasChroma }: Layer): void {
  for (let i = 0; i < row.length; i += 4) {
    const luminance = row[i];
    if (colors.length === 1) row[i + 1] = row[i + 2] = luminance;
    if (!hasChroma) continue;
    const red = (1 + row[i + 1]) * luminance;
    const blue = (1 + row[i + 2]) * luminance;
    row[i] = red;
    row[i + 1] = (luminance - 0.2126 * red - 0.0722 * blue) / 0.7152;
    row[i + 2] = blue;
  }
}

/** The picture is the display window: data outside it is left out, and what has no data is 0. */
export function decodeExr(file: Buffer, decoding: Decoding): Decoded {
  const layer = chooseLayer(readParts(file), decoding);
  const { part } = layer;
  const { dataWindow, displayWindow, chromaticities } = part;
  const compression = compressionOf(part.compression);
  checkLayout(part, compression.rows);
  const chunks = chunksOf(file, part, compression.rows);

  const { width, height } = displayWindow;
  const data = new Float32Array(4 * width * height);
  const readRows = part.isDeep ? readDeepRow : readFlatRows;
  for (const chunk of chunks) {
    const left = dataWindow.x + chunk.x - displayWindow.x;
    const [from, to] = [Math.max(0, -left), Math.min(chunk.width, width - left)];
    let y = dataWindow.y + chunk.y - displayWindow.y;
    for (const row of readRows(chunk, layer, compression)) {
      completeRow(row, layer);
      if (y >= 0 && y < height && from < to)
        data.set(row.subarray(4 * from, 4 * to), 4 * (y * width + left + from));
      y++;
    }
  }
  if (!layer.alpha) for (let i = 3; i < data.length; i += 4) data[i] = 1;

  const isOtherGamut = chromaticities?.some(
    (value, i) => Math.abs(value - SRGB_CHROMATICITIES[i]) > 0.01,
  );
  if (isOtherGamut && decoding.isColor && layer.colors.length > 1) {
    decoding.warn(
      "The EXR's primaries are not those of sRGB, and are not converted. Export it as linear " +
        'Rec. 709, or use preset=data.',
    );
  }
  const premultiplied = layer.alpha !== undefined;
  return { data, width, height, type: 'float', premultiplied, mayBeStraight: true };
}
