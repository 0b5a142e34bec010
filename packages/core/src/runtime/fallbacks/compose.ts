// Puts a stored image together on the GPU, for a browser that lets no script read its pixels.
import { MipmapError } from '../../errors.js';
import type { Picture } from '../../gpu/gpu-chain.js';

export function createCanvas(width: number, height: number): HTMLCanvasElement | OffscreenCanvas {
  return typeof document === 'undefined'
    ? new OffscreenCanvas(width, height)
    : Object.assign(document.createElement('canvas'), { width, height });
}

export function copyToCanvas(image: CanvasImageSource, width: number, height: number): Picture {
  const canvas = createCanvas(width, height);
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.imageSmoothingQuality = 'high';
  context.drawImage(image, 0, 0, width, height);
  return canvas;
}

/** By EXIF orientation: the matrix that takes a point of the upright image to the stored one. */
const TO_STORED = [
  [1, 0, 0, 1],
  [-1, 0, 0, 1],
  [-1, 0, 0, -1],
  [1, 0, 0, -1],
  [0, 1, 1, 0],
  [0, -1, 1, 0],
  [0, -1, -1, 0],
  [0, 1, -1, 0],
];

const VERTEX_SHADER = `#version 300 es
uniform mat2 toStored;
out vec2 at;
void main() {
  vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0;
  at = toStored * vec2(corner.x, -corner.y) * 0.5 + 0.5;
  gl_Position = vec4(corner, 0.0, 1.0);
}`;

const FRAGMENT_SHADER = `#version 300 es
precision highp float;
uniform sampler2D plane;
uniform bool isGrey;
in vec2 at;
out vec4 color;
void main() {
  color = isGrey ? texture(plane, at).gggg : texture(plane, at);
}`;

function createProgram(gl: WebGL2RenderingContext): WebGLProgram {
  const program = gl.createProgram();
  for (const [type, text] of [
    [gl.VERTEX_SHADER, VERTEX_SHADER],
    [gl.FRAGMENT_SHADER, FRAGMENT_SHADER],
  ] as const) {
    const shader = gl.createShader(type) as WebGLShader;
    gl.shaderSource(shader, text);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  return program;
}

/** `planes` are those of a WebP level, or one whole image. */
export function compose(planes: Picture[], orientation: number): Picture {
  const [first] = planes;
  const [width, height] =
    orientation > 4 ? [first.height, first.width] : [first.width, first.height];
  const canvas = createCanvas(width, height);
  const settings = { premultipliedAlpha: false, antialias: false, depth: false };
  const gl = canvas.getContext('webgl2', settings) as WebGL2RenderingContext | null;
  if (!gl) {
    throw new MipmapError(
      'unsupported',
      'This browser hides the pixels of images, and has no WebGL 2. Bake with encode=ktx2.',
    );
  }
  const program = createProgram(gl);
  gl.useProgram(program);
  gl.uniformMatrix2fv(
    gl.getUniformLocation(program, 'toStored'),
    false,
    TO_STORED[orientation - 1],
  );
  gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
  gl.pixelStorei(gl.UNPACK_COLORSPACE_CONVERSION_WEBGL, gl.NONE);
  for (const [index, plane] of planes.entries()) {
    const channel = planes.length === 2 ? 3 : index;
    if (index > 0) gl.colorMask(false, channel === 1, channel === 2, channel === 3);
    gl.uniform1i(gl.getUniformLocation(program, 'isGrey'), Math.min(index, 1));
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE, plane);
    gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
  }
  const picture = copyToCanvas(canvas, width, height);
  // A page that has many contexts loses its oldest, which is the app's own.
  gl.getExtension('WEBGL_lose_context')?.loseContext();
  return picture;
}
