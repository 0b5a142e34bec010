import path from 'node:path';
import mipwright from '@mipwright/unplugin/vite';
import { defineConfig } from 'vite';

const PAGES = ['.', 'playground', 'floor', 'sky', 'glu', 'react', 'webgpu'];

export default defineConfig({
  plugins: [mipwright({ defaults: { encode: 'auto' } })],
  appType: 'mpa',
  base: './',
  build: {
    // Three.js alone is past Vite's default.
    chunkSizeWarningLimit: 1000,
    rolldownOptions: {
      input: PAGES.map((page) => path.join(import.meta.dirname, page, 'index.html')),
    },
  },
});
