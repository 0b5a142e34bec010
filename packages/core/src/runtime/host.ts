import type { MipmapError } from '../mipmap-error.js';

/** What `createRuntime` is given. Its code sees this as `mipwrightHost`. */
export interface Host {
  /** The package's own class, so that `instanceof` holds. */
  MipmapError: typeof MipmapError;
  workerSource(): string;
}
