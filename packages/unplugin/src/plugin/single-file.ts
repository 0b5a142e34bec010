// The runtime loads its block encoders with `import()`. Rollup and Rolldown make a second chunk of
// that, and then refuse an output that must be one file.
import type { OutputOptions } from 'rollup';
import { isClassicScript } from './chunk-urls.js';

/** The output options, of either bundler, with which the user takes charge of chunks. */
const CHUNK_OPTIONS = [
  'inlineDynamicImports',
  'codeSplitting',
  'manualChunks',
  'advancedChunks',
  'preserveModules',
];

export function keptInOneFile(output: OutputOptions, isRolldown: boolean): OutputOptions {
  const isOneFile = output.file || output.sourcemapFile || isClassicScript(output.format);
  const isDecided = Object.entries(output).some(
    ([name, value]) =>
      CHUNK_OPTIONS.includes(name) &&
      (name === 'preserveModules' ? value : value !== undefined && value !== null),
  );
  if (!isOneFile || isDecided) return output;
  return { ...output, ...(isRolldown ? { codeSplitting: false } : { inlineDynamicImports: true }) };
}
