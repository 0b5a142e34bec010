// The loaders take these from the runtime, since the modules themselves would be a second copy.
import { runtime } from './instance.js';

export const {
  buildMipmaps,
  convertPixels,
  errorAbout,
  gpu,
  loading,
  messageOf,
  parseOptions,
  SHARED_OPTIONS,
  usages,
  warnOnce,
} = runtime;
