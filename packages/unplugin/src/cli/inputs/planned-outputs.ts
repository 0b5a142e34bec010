import { isModelFile } from '../../models/gltf.js';
import {
  forModel,
  type ModelOptions,
  onlyForImage,
  onlyForModel,
  type SharedOptions,
} from '../../models/options.js';
import type { BakeOptions } from '../../options.js';
import { usageError } from '../arguments.js';
import { checkFaceOrder } from './face-order.js';
import type { Found } from './find-inputs.js';

/** One output, and the files that it is made of. */
export interface PlannedOutput {
  name: string;
  sources: string[];
}

/** Each input alone, or with `--name` all of them as the layers of one texture. */
export function planOutputs(
  found: Found,
  { layout, tiles }: BakeOptions,
  name?: string,
): PlannedOutput[] {
  if (name === undefined) {
    const isLayered = layout === 'array' || layout === 'cube';
    if (isLayered && !tiles) {
      throw usageError(`--layout ${layout} makes one texture of all the inputs. Give it a --name.`);
    }
    return found.inputs.map(({ name, file }) => ({ name, sources: [file] }));
  }
  if (!layout) throw usageError('--name is for one texture of several images. Add --layout.');
  if (name.split(/[\\/]/).some((step) => ['', '.', '..'].includes(step)) || name.includes(':')) {
    throw usageError(
      `Invalid --name: ${JSON.stringify(name)}. Use a name within --out, such as sky.`,
    );
  }
  if (found.empty.length > 0) return [];
  if (layout === 'cube') checkFaceOrder(found.inOrder);
  return [{ name, sources: found.inOrder }];
}

/** What a run's models take of its options. Refuses an option that none of the outputs would take. */
export function modelOptionsOf(outputs: PlannedOutput[], options: SharedOptions): ModelOptions {
  const models = outputs.filter(isModelOutput).length;
  if (models === 0) onlyForImage(options);
  return models > 0 && models === outputs.length ? onlyForModel(options) : forModel(options);
}

export function isModelOutput({ sources }: PlannedOutput): boolean {
  return sources.length === 1 && isModelFile(sources[0]);
}
