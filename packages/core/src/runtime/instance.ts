// The page's one instance of the runtime, and so its one pool of workers.
import { createRuntime } from '../generated/runtime.js';
import { MipmapError } from '../mipmap-error.js';

/** A worker's errors travel as a code and a message, so this is all that it needs of the class. */
const WORKER_IMPORTS =
  '{MipmapError:class extends Error{constructor(c,m,o){super(m,o);this.code=c}}}';

function probe() {
  function inner() {}
  return inner;
}

/** Under a bundler's `keepNames`, every function is passed to a helper that lies outside our text. */
function standInForNamer(): string {
  const namer = /([\w$]+)\([\w$]+,\s*["'`]inner["'`]\)/.exec(probe.toString())?.[1];
  return namer ? `var ${namer}=f=>f;` : '';
}

function workerSource(): string {
  return `"use strict";${standInForNamer()}(${createRuntime.toString()})(${WORKER_IMPORTS}).serveTasks()`;
}

/** That module imports nothing, since a second request would wait behind the page's textures. */
async function importEncoders(): Promise<string> {
  return (await import('../generated/encoders-binary.js')).ENCODERS_TEXT;
}

export const runtime = createRuntime({ MipmapError, workerSource, importEncoders });
