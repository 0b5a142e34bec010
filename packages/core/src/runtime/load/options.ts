import type { ImageDecoder } from '../../image-files/open-image-file.js';
import { aFunction, onOrOff, valueWhere } from '../../options/option-types.js';
import { SHARED_OPTIONS } from '../../options/schema.js';
import type { MipChain } from '../../types.js';

export const READ_OPTIONS = {
  maxSize: SHARED_OPTIONS.maxSize,
  decodeImage: aFunction<ImageDecoder>(),
};

export const LOAD_OPTIONS = {
  ...READ_OPTIONS,
  signal: valueWhere<AbortSignal>((value) => 'aborted' in Object(value), 'an AbortSignal'),
  onLevel: aFunction<(chainSoFar: MipChain) => void>(),
};

export const WORKER_OPTIONS = {
  worker: onOrOff,
  createWorker: aFunction<() => Worker>('a function that returns a Worker'),
};
