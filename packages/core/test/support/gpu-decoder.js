// Has Chromium's GPU decode blocks, so that no code of ours judges them.
import { launchBrowser } from '../../../../test/support/browser.js';

/** Each format's WebGL extension, and the name of its constant there. */
const GL_FORMATS = {
  bc7: ['EXT_texture_compression_bptc', 'COMPRESSED_RGBA_BPTC_UNORM_EXT'],
  astc: ['WEBGL_compressed_texture_astc', 'COMPRESSED_RGBA_ASTC_4x4_KHR'],
  bc5: ['EXT_texture_compression_rgtc', 'COMPRESSED_RED_GREEN_RGTC2_EXT'],
  eac_rg11: ['WEBGL_compressed_texture_etc', 'COMPRESSED_RG11_EAC'],
  // With alpha, as Three.js uploads it, so that a block that turned clear would show.
  bc1: ['WEBGL_compressed_texture_s3tc', 'COMPRESSED_RGBA_S3TC_DXT1_EXT'],
  etc2: ['WEBGL_compressed_texture_etc', 'COMPRESSED_RGB8_ETC2'],
};

/** Runs in the page. Bytes travel as base64, which is many times faster than arrays. */
function decodeInPage({ blocks, width, height, glFormat: [extension, constant] }) {
  if (!globalThis.gl) {
    const gl = new OffscreenCanvas(1, 1).getContext('webgl2');
    const program = gl.createProgram();
    for (const [type, source] of [
      [
        gl.VERTEX_SHADER,
        'void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }',
      ],
      [
        gl.FRAGMENT_SHADER,
        `uniform highp sampler2D map; out highp vec4 color;
        void main() { color = texelFetch(map, ivec2(gl_FragCoord.xy), 0); }`,
      ],
    ]) {
      const shader = gl.createShader(type);
      gl.shaderSource(shader, `#version 300 es\n${source}`);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    gl.useProgram(program);
    gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
    gl.bindRenderbuffer(gl.RENDERBUFFER, gl.createRenderbuffer());
    const target = gl.getParameter(gl.RENDERBUFFER_BINDING);
    gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.RENDERBUFFER, target);
    globalThis.gl = gl;
  }
  const { gl } = globalThis;
  const format = gl.getExtension(extension)[constant];
  // WebGL wants whole blocks at level 0.
  const [wholeWidth, wholeHeight] = [width, height].map((side) => Math.ceil(side / 4) * 4);
  const texture = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
  const data = Uint8Array.fromBase64(blocks);
  gl.compressedTexImage2D(gl.TEXTURE_2D, 0, format, wholeWidth, wholeHeight, 0, data);
  gl.renderbufferStorage(gl.RENDERBUFFER, gl.RGBA8, width, height);
  gl.viewport(0, 0, width, height);
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  const pixels = new Uint8Array(width * height * 4);
  gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  gl.deleteTexture(texture);
  const error = gl.getError();
  if (error) throw new Error(`WebGL refused the blocks with error ${error}.`);
  return pixels.toBase64();
}

/** `decode(level, format)` gives the level as RGBA8. */
export async function startGpuDecoder() {
  const browser = await launchBrowser();
  const page = await browser.newPage();
  return {
    async decode({ data, width, height }, format) {
      const blocks = Buffer.from(data).toString('base64');
      const job = { blocks, width, height, glFormat: GL_FORMATS[format] };
      const pixels = Buffer.from(await page.evaluate(decodeInPage, job), 'base64');
      return { data: new Uint8Array(pixels), width, height };
    },
    close: () => browser.close(),
  };
}
