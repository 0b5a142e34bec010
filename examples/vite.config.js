import path from 'node:path';
import mipwright from '@mipwright/unplugin/vite';
import { defineConfig } from 'vite';

const PAGES = ['.', 'playground', 'floor', 'sky', 'model', 'glu', 'react', 'drei', 'webgpu'];
const ENGINES = ['pixi', 'pixi-sheet', 'babylon', 'playcanvas'];

export default defineConfig({
  plugins: [mipwright({ defaults: { encode: 'auto' } })],
  appType: 'mpa',
  base: './',
  build: {
    // Each engine alone is past Vite's default.
    chunkSizeWarningLimit: 2500,
    rolldownOptions: {
      input: [...PAGES, ...ENGINES].map((page) =>
        path.join(import.meta.dirname, page, 'index.html'),
      ),
    },
  },
});
