// All that the loaders need of core. The build makes one function of it, `createRuntime`, which uses
// nothing outside itself. The page calls that function and the workers run its text, so that an app
// downloads the engine once.
import { buildMipmaps } from '../build.js';
import { convertPixels } from '../convert-pixels.js';
import { errorAbout, messageOf } from '../errors.js';
import * as gpu from '../gpu/index.js';
import { parseOptions } from '../options/parse.js';
import { SHARED_OPTIONS } from '../options/schema.js';
import * as usages from '../usage/index.js';
import { warnOnce } from '../warnings.js';
import { untilAborted } from './abort.js';
import { urlOf } from './fetch/url-of.js';
import { CHAIN_OPTIONS, loadChain, requestOf } from './load/load-chain.js';
import { loadBitmap, planPixels, reloadChain } from './load/load-pixels.js';
import { loadTexture } from './load/load-texture.js';
import { WORKER_OPTIONS } from './load/options.js';
import { endWorkers } from './workers/pool.js';
import { serveTasks } from './workers/serve-tasks.js';

export const RUNTIME = {
  buildMipmaps,
  convertPixels,
  errorAbout,
  gpu,
  loadChain,
  loading: {
    CHAIN_OPTIONS,
    endWorkers,
    loadBitmap,
    loadTexture,
    planPixels,
    reloadChain,
    untilAborted,
    requestOf,
    urlOf,
    WORKER_OPTIONS,
  },
  messageOf,
  parseOptions,
  SHARED_OPTIONS,
  serveTasks,
  usages,
  warnOnce,
};
