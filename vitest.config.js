import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{packages/*/test,examples/test,test}/**/*.test.js'],
    // Tests load the built packages with Node itself, as users do.
    server: { deps: { external: [/\/packages\/[^/]+\/dist\//] } },
    // Real bundlers and a software GPU are slow on a small machine.
    testTimeout: 180_000,
    hookTimeout: 300_000,
    maxWorkers: 2,
  },
});
