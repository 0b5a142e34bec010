import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import { onTestFinished } from 'vitest';

/** Replaces a function of `node:fs/promises` for one test. `wrap` is given the real one. */
export function replaceInFs(name, wrap) {
  const real = fs[name];
  const install = (replacement) => {
    fs[name] = replacement;
    syncBuiltinESMExports();
  };
  install(wrap(real));
  onTestFinished(() => install(real));
}
