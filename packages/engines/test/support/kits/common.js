// Runs in the page. Each engine's kit has the same functions, and draws over black.

export const SIDE = 32;

export function createCanvas() {
  const canvas = Object.assign(document.createElement('canvas'), { width: SIDE, height: SIDE });
  return document.body.appendChild(canvas);
}

/** The middle `size` pixels a side of what was just drawn, top row first. */
export function pixelsOf(canvas, size) {
  const context = new OffscreenCanvas(SIDE, SIDE).getContext('2d', { willReadFrequently: true });
  context.drawImage(canvas, 0, 0);
  const margin = (SIDE - size) / 2;
  return [...context.getImageData(margin, margin, size, size).data];
}

export function readLevel(gl, glTexture, level, { width, height }) {
  const before = gl.getParameter(gl.FRAMEBUFFER_BINDING);
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, glTexture, level);
  const bytes = new Uint8Array(width * height * 4);
  gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
  gl.bindFramebuffer(gl.FRAMEBUFFER, before);
  return [...bytes];
}

export const nextTask = () => new Promise((resolve) => setTimeout(resolve, 5));

export async function until(isDone, what) {
  const deadline = performance.now() + 20_000;
  while (!isDone()) {
    if (performance.now() > deadline) throw new Error(`Timed out waiting for ${what}.`);
    await nextTask();
  }
}

export async function loseAndRestore(gl) {
  const extension = gl.getExtension('WEBGL_lose_context');
  const events = new Set();
  for (const name of ['webglcontextlost', 'webglcontextrestored']) {
    gl.canvas.addEventListener(name, () => events.add(name));
  }
  extension.loseContext();
  await until(() => events.has('webglcontextlost'), 'the loss');
  extension.restoreContext();
  await until(() => events.has('webglcontextrestored'), 'the new context');
}
