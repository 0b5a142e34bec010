import { identify } from '@mipwright/core/internal';
import { bufferOf } from '../buffers.js';
import { readBmpHeader } from './bmp/header.js';
import { readParts } from './exr/header.js';
import { sizeOfRadiance } from './radiance.js';
import { looksLikeTga, sizeOfTga } from './tga.js';
import { readMetadata } from './with-sharp.js';

type Size = { width: number; height: number };

async function readSize(file: Buffer): Promise<Size> {
  const fileType = identify(file);
  if (fileType === 'bmp') return readBmpHeader(file);
  if (fileType === 'hdr') return sizeOfRadiance(file);
  if (fileType === 'exr') return readParts(file)[0].displayWindow;
  if (!fileType && looksLikeTga(file)) return sizeOfTga(file);
  return (await readMetadata(file)).autoOrient;
}

/** An image's upright size, without decoding it. A damaged header is left for the decoder to report. */
export function sizeFromHeader(file: Uint8Array): Promise<Size | undefined> {
  return readSize(bufferOf(file)).then(
    ({ width, height }) => ({ width, height }),
    () => undefined,
  );
}
