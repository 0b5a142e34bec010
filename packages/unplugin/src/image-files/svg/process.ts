// The process that draws one SVG for `drawInProcess`.
import { MipmapError } from '@mipwright/core';
import { messageOf } from '@mipwright/core/internal';
import type { Decoded } from '../decoded.js';
import { decodeWithSharp } from '../with-sharp.js';

export type Drawing = Decoded | { failure: string; code?: string };

async function draw(svg: Uint8Array): Promise<Drawing> {
  try {
    return await decodeWithSharp(svg, { isColor: false });
  } catch (error) {
    const code = error instanceof MipmapError ? error.code : undefined;
    return { failure: messageOf(error), code };
  }
}

process.once('message', async (svg: Uint8Array) => process.send?.(await draw(svg)));
// An ordinary exit would wait for the drawing.
process.once('disconnect', () => process.kill(process.pid, 'SIGKILL'));
