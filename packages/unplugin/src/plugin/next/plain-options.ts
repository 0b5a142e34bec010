// Turbopack sends a loader's options to another process as JSON, which has no RegExp, URL, typed
// array or Infinity.
import { deserialize, serialize } from 'node:v8';
import type { SharedOptions } from '../../models/options.js';
import type { PluginOptions } from '../settings.js';

/** V8 serializes all of those but a URL, whose text means the same to a bake. */
function withoutUrl(options: SharedOptions): SharedOptions {
  const { normalMap } = options;
  return normalMap instanceof URL ? { ...options, normalMap: normalMap.href } : options;
}

export function packOptions({ defaults = {}, rules = [], ...rest }: PluginOptions): string {
  return serialize({
    ...rest,
    defaults: withoutUrl(defaults),
    rules: rules.map((rule) => ({ ...rule, options: withoutUrl(rule.options) })),
  }).toString('base64');
}

export function unpackOptions(packed: string): PluginOptions {
  return deserialize(Buffer.from(packed, 'base64'));
}
