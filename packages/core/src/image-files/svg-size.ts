import { copyChunks } from '../containers/byte-source.js';
import { bytesOfText, textAt } from './file-parts.js';

/** Comments and the like are matched too, so that a tag inside one is passed over. */
const MARKUP =
  /<!--.*?(?:-->|$)|<!ENTITY(?:[^"'<>]|"[^"]*"|'[^']*')*|<(?:\w+:)?svg((?:\s+[^\s=<>]+\s*=\s*(?:"[^"]*"|'[^']*'))*)/gs;
const ATTRIBUTE = /\s+([^\s=]+)\s*=\s*(["'])(.*?)\2/gs;

/** So that each character of the markup is one byte. */
function withoutUtf16(file: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
  const encoding = { '\xff\xfe': 'utf-16le', '\xfe\xff': 'utf-16be' }[textAt(file, 0, 2)];
  if (!encoding) return file;
  const text = new TextDecoder(encoding).decode(file);
  return new TextEncoder().encode(text.replace(/^<\?xml[^>]*>/, ''));
}

/**
 * Gives an SVG that has no size of its own that of its viewBox, as baking does. A browser would
 * fit it into 300x150. This edits the text, because Trusted Types can forbid DOMParser.
 */
export function withSvgSize(given: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
  const file = withoutUtf16(given);
  for (const match of new TextDecoder('latin1').decode(file).matchAll(MARKUP)) {
    const [tag, attributes] = match;
    if (attributes === undefined) continue;
    const found = [...attributes.matchAll(ATTRIBUTE)];
    const attribute = (name: string) => found.find((entry) => entry[1] === name);
    const [, , boxWidth, boxHeight] = (attribute('viewBox')?.[3] ?? '').trim().split(/[\s,]+/);
    const isAbsolute = (name: string) => /^[^%]*\d[^%]*$/.test(attribute(name)?.[3] ?? '');
    if (!(+boxWidth > 0 && +boxHeight > 0) || isAbsolute('width') || isAbsolute('height')) break;

    const start = match.index + tag.length - attributes.length;
    const kept = found
      .filter(([, name]) => name !== 'width' && name !== 'height')
      .map(({ 0: text, index }) => file.subarray(start + index, start + index + text.length));
    const size = ` width="${Math.round(+boxWidth)}" height="${Math.round(+boxHeight)}"`;
    const rest = file.subarray(start + attributes.length);
    return copyChunks([file.subarray(0, start), bytesOfText(size), ...kept, rest]);
  }
  return given;
}
