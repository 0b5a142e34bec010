// All that the loaders need of core. The build makes one function of it, `createRuntime`, which uses
// nothing outside itself. The page calls that function and the workers run its text, so that an app
// downloads the engine once.
import { buildMipmaps } from '../build.js';
import { convertPixels } from '../convert-pixels.js';
import { errorAbout, messageOf } from '../errors.js';
import { parseOptions } from '../options/parse.js';
import { SHARED_OPTIONS } from '../options/schema.js';
import { inputColorSpace } from '../options/settings.js';
import { warnOnce } from '../warnings.js';
import { adaptChain } from './adapt-chain.js';
import { urlOf } from './fetch/url-of.js';
import { loadChain } from './load/load-chain.js';
import { loadTexture } from './load/load-texture.js';
import { endWorkers } from './workers/pool.js';
import { serveTasks } from './workers/serve-tasks.js';

export const RUNTIME = {
  adaptChain,
  buildMipmaps,
  convertPixels,
  endWorkers,
  errorAbout,
  inputColorSpace,
  loadChain,
  loadTexture,
  messageOf,
  parseOptions,
  SHARED_OPTIONS,
  serveTasks,
  urlOf,
  warnOnce,
};
