import { type MipLevel, planMipmaps } from '@mipwright/core';

let context: WebGL2RenderingContext | null = null;

/** Runs the real `generateMipmap` on RGBA8 pixels and reads every level back. */
export function readGpuLevels(base: MipLevel, isSrgb: boolean): MipLevel[] {
  if (!context || context.isContextLost())
    context = document.createElement('canvas').getContext('webgl2');
  const gl = context;
  if (!gl) throw new Error('The browser gave no WebGL 2 context.');

  const texture = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.texImage2D(
    gl.TEXTURE_2D,
    0,
    isSrgb ? gl.SRGB8_ALPHA8 : gl.RGBA8,
    base.width,
    base.height,
    0,
    gl.RGBA,
    gl.UNSIGNED_BYTE,
    base.data,
  );
  gl.generateMipmap(gl.TEXTURE_2D);

  const framebuffer = gl.createFramebuffer();
  gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
  const levels = planMipmaps(base, { resize: 'none' }).map((size, level) => {
    if (level === 0) return base;
    const data = new Uint8Array(size.width * size.height * 4);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, level);
    gl.readPixels(0, 0, size.width, size.height, gl.RGBA, gl.UNSIGNED_BYTE, data);
    return { ...size, data };
  });
  gl.deleteFramebuffer(framebuffer);
  gl.deleteTexture(texture);
  return levels;
}
