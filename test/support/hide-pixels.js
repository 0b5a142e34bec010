/** Runs in the page. As Firefox does under `privacy.resistFingerprinting`, until `showPixels()`. */
export function hidePixels() {
  let isHidden = true;
  globalThis.showPixels = () => {
    isHidden = false;
  };
  // A worker would not have these stand-ins.
  Object.assign(globalThis, { VideoFrame: undefined, Worker: undefined });
  const scramble = (data) => isHidden && data.set(data.map((_, i) => (i * 89) % 256));
  for (const { prototype } of [CanvasRenderingContext2D, OffscreenCanvasRenderingContext2D]) {
    const { getImageData } = prototype;
    prototype.getImageData = function (...args) {
      const image = getImageData.apply(this, args);
      scramble(image.data);
      return image;
    };
  }
  const { readPixels } = WebGL2RenderingContext.prototype;
  WebGL2RenderingContext.prototype.readPixels = function (...args) {
    readPixels.apply(this, args);
    // The test itself reads floats.
    if (args[6] instanceof Uint8Array) scramble(args[6]);
  };
}
