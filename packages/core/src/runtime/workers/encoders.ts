// The block encoders are downloaded and compiled once, on the page, and posted with each task.
import { messageOf } from '../../errors.js';
import { binaryOf } from '../../kernels/binary-of-text.js';
import { warnOnce } from '../../warnings.js';
import type { RuntimeImports } from '../runtime-imports.js';

declare const mipwrightImports: RuntimeImports;

let compiling: Promise<WebAssembly.Module | undefined> | undefined;

async function compile(): Promise<WebAssembly.Module | undefined> {
  if (typeof WebAssembly === 'undefined') return undefined;
  try {
    const binary = binaryOf(await mipwrightImports.importEncoders());
    // Where this fails the kernels fail too, and they say so.
    return await WebAssembly.compile(binary).catch(() => undefined);
  } catch (error) {
    compiling = undefined;
    warnOnce(
      'encoders',
      `The block encoders could not be downloaded (${messageOf(error)}), so textures take four ` +
        "times the GPU memory. Deploy all of the bundler's chunks.",
    );
    return undefined;
  }
}

/** `undefined` where they cannot run. Compression is a wish, so that is no error. */
export function compiledEncoders(): Promise<WebAssembly.Module | undefined> {
  compiling ??= compile();
  return compiling;
}
