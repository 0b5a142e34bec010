import { copyChunks } from '../../byte-source.js';
import { bytesOfText, textAt } from '../file-parts.js';

/** Comments and the like are matched too, so that a tag inside one is passed over. */
const MARKUP =
  /<!--.*?(?:-->|$)|<!ENTITY(?:[^"'<>]|"[^"]*"|'[^']*')*|<(?:\w+:)?svg((?:\s+[^\s=<>]+\s*=\s*(?:"[^"]*"|'[^']*'))*)/gs;
const ATTRIBUTE = /\s+([^\s=]+)\s*=\s*(["'])(.*?)\2/gs;

/** Each character of the markup is then one byte. Chromium also heeds no other declared encoding. */
function asUtf8(file: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
  const declared = /^<\?xml[^>]*encoding\s*=\s*["']((?:iso|windows)-[\d-]+)/i.exec(
    textAt(file, 0, 100),
  );
  const marked = { '\xff\xfe': 'utf-16le', '\xfe\xff': 'utf-16be' }[textAt(file, 0, 2)];
  const encoding = marked ?? declared?.[1];
  if (!encoding) return file;
  const text = new TextDecoder(encoding).decode(file);
  return new TextEncoder().encode(text.replace(/^<\?xml[^>]*>/, ''));
}

/** The size in pixels that a bake gives it. `undefined` where only the browser can tell. */
function sidesOf(attribute: (name: string) => string): number[] | undefined {
  const [, , boxWidth, boxHeight] = attribute('viewBox')
    .trim()
    .split(/[\s,]+/)
    .map(Number);
  const [width, height] = ['width', 'height'].map((name) => {
    const styled = new RegExp(`(?:^|;)\\s*${name}\\s*:([^;]*)`).exec(attribute('style'));
    const length = styled?.[1] ?? attribute(name);
    return /^[^%]*\d[^%]*$/.test(length) ? Number(length.replace('px', '')) : undefined;
  });
  const aspect = boxWidth / boxHeight;
  const sides = [
    width ?? (height === undefined ? boxWidth : height * aspect),
    height ?? (width === undefined ? boxHeight : width / aspect),
  ];
  return sides.every((side) => side > 0) ? sides : undefined;
}

/**
 * Spells out an SVG's size. Browsers would fit one that lacks a side into 300x150, or ignore the
 * other. This edits the text, because Trusted Types can forbid DOMParser.
 */
export function withSvgSize(given: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
  const file = asUtf8(given);
  for (const match of new TextDecoder('latin1').decode(file).matchAll(MARKUP)) {
    const [tag, attributes] = match;
    if (attributes === undefined) continue;
    const found = [...attributes.matchAll(ATTRIBUTE)];
    const sides = sidesOf((name) => found.find((entry) => entry[1] === name)?.[3] ?? '');
    if (!sides) break;
    const [width, height] = sides;

    const start = match.index + tag.length - attributes.length;
    const kept = found
      .filter(([, name]) => name !== 'width' && name !== 'height')
      .map(({ 0: text, index }) => file.subarray(start + index, start + index + text.length));
    const size = ` width="${Math.round(width)}" height="${Math.round(height)}"`;
    const rest = file.subarray(start + attributes.length);
    return copyChunks([file.subarray(0, start), bytesOfText(size), ...kept, rest]);
  }
  return file;
}
