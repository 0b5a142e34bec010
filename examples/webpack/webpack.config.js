import mipwright from '@mipwright/unplugin/webpack';

export default {
  mode: 'production',
  entry: './main.js',
  plugins: [mipwright({ defaults: { encode: 'auto' } })],
};
