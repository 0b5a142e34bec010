export { useMipmapTexture } from './use-mipmap-texture.js';
export { useUpgradedTextures } from './use-upgraded-textures.js';
