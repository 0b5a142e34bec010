import { withMipwright } from '@mipwright/unplugin/next';

// Or Next.js would take the repository around this folder for the project.
const nextConfig = { turbopack: { root: import.meta.dirname } };

export default withMipwright(nextConfig, { defaults: { encode: 'auto' } });
