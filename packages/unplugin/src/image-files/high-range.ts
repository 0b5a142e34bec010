// Radiance and OpenEXR, through Three's parsers, which need no browser.
import type { PixelImage } from '@mipwright/core';
import { checkSize, convertPixels } from '@mipwright/core/internal';

/** Both headers are short; the size is checked there before a parser allocates for it. */
const HEADER_BYTES = 1 << 16;

function headerOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.subarray(0, HEADER_BYTES));
}

export async function decodeRadiance(bytes: Uint8Array): Promise<PixelImage> {
  const [, height, width] =
    /^-Y\s+(\d+)\s+\+X\s+(\d+)/m.exec(headerOf(bytes).toString('latin1')) ?? [];
  if (width) checkSize({ width: Number(width), height: Number(height) });
  const [{ FloatType }, { HDRLoader }] = await Promise.all([
    import('three'),
    import('three/addons/loaders/HDRLoader.js'),
  ]);
  const image = new HDRLoader().setDataType(FloatType).parse(new Uint8Array(bytes).buffer);
  // The parser does not check a file without run lengths.
  if (image.data?.length !== 4 * Number(width) * Number(height))
    throw new Error('the pixels end early');
  return {
    data: image.data as Float32Array,
    width: image.width as number,
    height: image.height as number,
    type: 'float',
  };
}

export async function decodeExr(bytes: Uint8Array): Promise<PixelImage> {
  const header = headerOf(bytes);
  const attribute = 'dataWindow\0box2i\0';
  const at = header.indexOf(attribute);
  if (at >= 0) {
    const [left, top, right, bottom] = [1, 2, 3, 4].map((i) =>
      header.readInt32LE(at + attribute.length + 4 * i),
    );
    checkSize({ width: right - left + 1, height: bottom - top + 1 });
  }
  const [{ FloatType }, { EXRLoader }] = await Promise.all([
    import('three'),
    import('three/addons/loaders/EXRLoader.js'),
  ]);
  const { data, width, height } = new EXRLoader()
    .setDataType(FloatType)
    .parse(new Uint8Array(bytes).buffer);
  // The parser gives the bottom row first.
  const bottomUp = { data, width, height } as PixelImage;
  return {
    ...convertPixels(bottomUp, { flipY: true }),
    type: 'float',
  };
}
