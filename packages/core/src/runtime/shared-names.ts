// The loaders take these from the runtime, since the modules themselves would be a second copy.
import { runtime } from './instance.js';

export const {
  adaptChain,
  buildMipmaps,
  convertPixels,
  endWorkers,
  errorAbout,
  inputColorSpace,
  loadTexture,
  messageOf,
  parseOptions,
  SHARED_OPTIONS,
  urlOf,
  warnOnce,
} = runtime;
