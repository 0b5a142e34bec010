import mipwright from '@mipwright/unplugin/rollup';
import { nodeResolve } from '@rollup/plugin-node-resolve';

export default {
  input: 'main.js',
  output: { dir: 'dist' },
  plugins: [mipwright({ defaults: { encode: 'auto' } }), nodeResolve({ browser: true })],
};
