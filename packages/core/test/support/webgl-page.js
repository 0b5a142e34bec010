// Runs in the browser: small WebGL helpers that judge a texture by drawing with it.

let latest;

/** Ends the context made before it, since a page may hold only a few. */
export function createContext(version) {
  latest?.getExtension('WEBGL_lose_context').loseContext();
  latest = document
    .createElement('canvas')
    .getContext(version === 2 ? 'webgl2' : 'webgl', { antialias: false });
  return latest;
}

export function bindNewTexture(gl, target, filter = gl.NEAREST_MIPMAP_NEAREST) {
  gl.deleteTexture(gl.lastTexture ?? null);
  gl.lastTexture = gl.createTexture();
  gl.bindTexture(target, gl.lastTexture);
  gl.texParameteri(target, gl.TEXTURE_MIN_FILTER, filter);
  gl.texParameteri(
    target,
    gl.TEXTURE_MAG_FILTER,
    filter === gl.NEAREST_MIPMAP_NEAREST ? gl.NEAREST : gl.LINEAR,
  );
}

function programOf(gl, sampler, color) {
  const modern = 'texImage3D' in gl;
  const vertex = modern
    ? '#version 300 es\nin vec2 corner; out vec2 uv;'
    : 'attribute vec2 corner; varying vec2 uv;';
  const fragment = modern
    ? '#version 300 es\nprecision highp float; in vec2 uv; out vec4 result;'
    : `#define result gl_FragColor\n#define texture texture${sampler.slice(7)}\nprecision highp float; varying vec2 uv;`;
  const sources = [
    [
      gl.VERTEX_SHADER,
      `${vertex} void main() { uv = corner; gl_Position = vec4(corner * 2.0 - 1.0, 0, 1); }`,
    ],
    [
      gl.FRAGMENT_SHADER,
      `${fragment} uniform highp ${sampler} map; void main() { result = ${color}; }`,
    ],
  ];
  const program = gl.createProgram();
  for (const [stage, source] of sources) {
    const shader = gl.createShader(stage);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(`No program for ${color}`);
  return program;
}

/** Draws the bound texture over a square, and gives its RGBA bytes. The size chooses the level. */
export function draw(gl, side, sampler = 'sampler2D', color = 'texture(map, uv)') {
  if (!gl.programs) {
    gl.programs = {};
    gl.canvas.width = gl.canvas.height = 512;
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ARRAY_BUFFER, Float32Array.of(0, 0, 2, 0, 0, 2), gl.STATIC_DRAW);
    gl.enableVertexAttribArray(0);
    gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 0, 0);
  }
  gl.programs[sampler + color] ??= programOf(gl, sampler, color);
  gl.useProgram(gl.programs[sampler + color]);
  gl.viewport(0, 0, side, side);
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  const pixels = new Uint8Array(side * side * 4);
  gl.readPixels(0, 0, side, side, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  return [...pixels];
}
