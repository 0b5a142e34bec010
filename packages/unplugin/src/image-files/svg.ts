import { MipmapError, type PixelImage } from '@mipwright/core';
import { bufferOf } from '../buffers.js';
import { decodeWithSharp } from './with-sharp.js';

const DECLARATION = /^<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)["'][^>]*>/;

/** What the byte-order mark says, else the XML declaration. */
function encodingOf(file: Buffer): string {
  const start = file.toString('latin1', 0, 200);
  if (start.startsWith('\xff\xfe')) return 'utf-16le';
  if (start.startsWith('\xfe\xff')) return 'utf-16be';
  return DECLARATION.exec(start)?.[1] ?? 'utf-8';
}

/** The renderer reads only UTF-8. */
export function decodeSvg(bytes: Uint8Array): Promise<PixelImage> {
  const encoding = encodingOf(bufferOf(bytes));
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new MipmapError(
      'invalid-file',
      `The SVG cannot be read as ${encoding} text. Save it as UTF-8.`,
      { cause },
    );
  }
  return decodeWithSharp(Buffer.from(text.replace(DECLARATION, '')), false);
}
