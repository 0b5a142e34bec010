// What the adapters and the baker use of this folder.
export { adviceFor } from './advice.js';
export { isNormalMap } from './recognise-normals.js';
export { withUsageRecorded } from './recorded.js';
export { buildOptionsOf, cutoutUsage, mergeUsages, resolveUsage, usageOfOptions } from './usage.js';
