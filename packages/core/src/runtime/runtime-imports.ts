import type { MipmapError } from '../mipmap-error.js';

/** What `createRuntime` is given. Its code sees this as `mipwrightImports`. */
export interface RuntimeImports {
  /** The package's own class, so that `instanceof` holds. */
  MipmapError: typeof MipmapError;
  workerSource(): string;
  /** The block encoders as text, which bundlers put in a chunk of its own. */
  importEncoders(): Promise<string>;
}
