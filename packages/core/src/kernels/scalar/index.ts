// The plain twins of the kernels in assembly/: same names, same arguments, same bytes out.
// A working row is RGBA reals; arguments that name rows, tables or vectors are heap addresses.
export * from './alpha.js';
export * from './color.js';
export * from './filter.js';
export * from './mean.js';
export * from './planes.js';
export * from './ranges.js';
export * from './roughness.js';
export * from './srgb-bytes.js';
export * from './storage.js';
