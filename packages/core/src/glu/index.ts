export { createGlu, type Glu } from './create-glu.js';
export { GL, GLU } from './enums.js';
export type { GluHost, GluLevel, GluPixelStore, GluTexture } from './host.js';
export { webglHost } from './webgl-host.js';
