import { MipmapError } from '@mipwright/core';
import type { Decoded, Decoding } from './decoded.js';
import { outsideLinksOf } from './svg-links.js';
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
export function decodeSvg(file: Buffer, { warn }: Decoding): Promise<Decoded> {
  const encoding = encodingOf(file);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(file);
  } catch (cause) {
    throw new MipmapError(
      'invalid-file',
      `The SVG cannot be read as ${encoding} text. Save it as UTF-8.`,
      { cause },
    );
  }
  const links = outsideLinksOf(text);
  if (links.length > 0) {
    warn(
      `The SVG links to ${links.slice(0, 3).join(', ')}${links.length > 3 ? ' and more' : ''}, ` +
        'and is drawn without what it links to. Embed that in the SVG, or export it as PNG.',
    );
  }
  return decodeWithSharp(Buffer.from(text.replace(DECLARATION, '')), { isColor: false });
}
