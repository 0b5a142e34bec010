export { createMipmapTexture, type MipmapTextureOptions } from './create-texture.js';
export { mipmapGltfPlugin } from './gltf/plugin.js';
export { MipmapLoader } from './loader.js';
export type { MipmapLoaderOptions } from './options.js';
export type { UpgradeOptions } from './upgrade/options.js';
export { type UpgradeReport, upgradeTextures } from './upgrade/upgrade-textures.js';
