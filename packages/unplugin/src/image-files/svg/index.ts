import { fork } from 'node:child_process';
import { MipmapError } from '@mipwright/core';
import type { Decoded, Decoding } from '../decoded.js';
import { secondsToDecode, tookTooLong } from '../time-limit.js';
import { decodeWithSharp } from '../with-sharp.js';
import { gapsIn } from './gaps.js';
import { outsideLinksOf } from './links.js';
import type { Drawing } from './process.js';

const DECLARATION = /^<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)["'][^>]*>/;
/** With these, a few lines can take hours to draw. */
const COSTLY = /filter|\b(use|pattern|mask|marker|image|ENTITY)\b/;

/** What the byte-order mark says, else the XML declaration. */
function encodingOf(file: Buffer): string {
  const start = file.toString('latin1', 0, 200);
  if (start.startsWith('\xff\xfe')) return 'utf-16le';
  if (start.startsWith('\xfe\xff')) return 'utf-16be';
  return DECLARATION.exec(start)?.[1] ?? 'utf-8';
}

/** The renderer cannot be interrupted, and a thread inside it cannot be ended. A process can. */
function drawInProcess(svg: Buffer): Promise<Decoded> {
  const seconds = secondsToDecode(svg);
  const child = fork(new URL('./process.js', import.meta.url), {
    execArgv: [],
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  let timer: NodeJS.Timeout;
  return new Promise<Decoded>((resolve, reject) => {
    const fail = (why: string) =>
      reject(new MipmapError('failed', `The SVG could not be drawn (${why}). Export it as PNG.`));
    timer = setTimeout(() => reject(tookTooLong(seconds)), seconds * 1000);
    child.on('error', (error) => fail(error.message));
    child.on('close', (code, signal) => fail(`the renderer ended with ${signal ?? code}`));
    child.on('message', (drawing: Drawing) => {
      if (!('failure' in drawing)) resolve(drawing);
      else if (drawing.code) reject(new MipmapError(drawing.code, drawing.failure));
      else reject(new Error(drawing.failure));
    });
    child.send(svg);
  }).finally(() => {
    clearTimeout(timer);
    child.kill('SIGKILL');
  });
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
  for (const gap of gapsIn(text))
    warn(`The SVG has ${gap}, which is left out or drawn black. Export it as PNG.`);
  const svg = Buffer.from(text.replace(DECLARATION, ''));
  return COSTLY.test(text) ? drawInProcess(svg) : decodeWithSharp(svg, { isColor: false });
}
