// Runs in the page: hides GPU formats, and counts the memory that textures ask for.

const HIDDEN = {
  bc: /bptc|rgtc|s3tc|compression-bc/,
  all: /compress/,
};

/** Call before making a renderer. `family` is `bc`, which leaves ASTC and ETC, or `all`. */
export function hideFormats(family) {
  const isHidden = (name) => HIDDEN[family].test(name);
  const { prototype } = WebGL2RenderingContext;
  const { getExtension, getSupportedExtensions } = prototype;
  prototype.getExtension = function (name) {
    return isHidden(name) ? null : getExtension.call(this, name);
  };
  prototype.getSupportedExtensions = function () {
    return getSupportedExtensions.call(this).filter((name) => !isHidden(name));
  };
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = function ({ requiredFeatures = [], ...rest } = {}) {
    const features = [...requiredFeatures].filter((name) => !isHidden(name));
    return requestDevice.call(this, { ...rest, requiredFeatures: features });
  };
}

/** By internal format: a block's side and bytes. Render targets and lookup tables are not here. */
const BLOCKS = new Map([
  ...[0x8058, 0x8c43].map((format) => [format, [1, 4]]),
  ...[0x8e8c, 0x8e8d, 0x93b0, 0x93d0, 0x8dbd, 0x9272].map((format) => [format, [4, 16]]),
  ...[0x83f0, 0x8c4c, 0x9274, 0x9275].map((format) => [format, [4, 8]]),
]);

/** `asked` sums what `texStorage2D` has been asked for, and `live()` what is not yet deleted. */
export function countTextureBytes(gl) {
  const bytesOf = new Map();
  const count = { asked: 0, live: () => [...bytesOf.values()].reduce((a, b) => a + b, 0) };
  const { texStorage2D, deleteTexture } = gl;
  gl.texStorage2D = (target, levels, format, width, height) => {
    const [side, blockBytes] = BLOCKS.get(format) ?? [1, 0];
    let bytes = 0;
    for (let level = 0; level < Math.trunc(levels); level++) {
      const [across, down] = [width, height].map((n) => Math.ceil(Math.max(1, n >> level) / side));
      bytes += across * down * blockBytes;
    }
    count.asked += bytes;
    bytesOf.set(gl.getParameter(gl.TEXTURE_BINDING_2D), bytes);
    texStorage2D.call(gl, target, levels, format, width, height);
  };
  gl.deleteTexture = (texture) => {
    bytesOf.delete(texture);
    deleteTexture.call(gl, texture);
  };
  return count;
}

/** In dB, over the colour of two lists of RGBA bytes. */
export function psnr(a, b, counts = () => true) {
  let [sum, samples] = [0, 0];
  for (let at = 0; at < a.length; at += 4) {
    if (!counts(at)) continue;
    for (let i = at; i < at + 3; i++) sum += (a[i] - b[i]) ** 2;
    samples += 3;
  }
  return Math.min(99, 10 * Math.log10((255 ** 2 * samples) / sum));
}
