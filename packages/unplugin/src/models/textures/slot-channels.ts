/** The channels that shaders read from the slots that hold numbers, by glTF and its extensions. */
const DATA_CHANNELS: Record<string, string | undefined> = {
  anisotropyTexture: 'rgb',
  bumpTexture: 'r',
  clearcoatRoughnessTexture: 'g',
  clearcoatTexture: 'r',
  diffuseTransmissionTexture: 'a',
  iridescenceTexture: 'r',
  iridescenceThicknessTexture: 'g',
  metallicRoughnessTexture: 'gb',
  occlusionTexture: 'r',
  sheenRoughnessTexture: 'a',
  specularTexture: 'a',
  thicknessTexture: 'g',
  transmissionTexture: 'r',
};

/** Some of `rgba`. */
export function channelsRead(slot: string, alphaMode: string | undefined): string {
  if (slot === 'baseColorTexture' || slot === 'diffuseTexture')
    return alphaMode === 'MASK' || alphaMode === 'BLEND' ? 'rgba' : 'rgb';
  if (/(normal|Color|emissive)Texture$/i.test(slot)) return 'rgb';
  return DATA_CHANNELS[slot] ?? 'rgba';
}
