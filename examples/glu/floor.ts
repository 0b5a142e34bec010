const VERTEX_SHADER = `
  attribute vec2 ground; // x across, y away from the eye
  uniform float aspect;
  varying vec2 uv;
  void main() {
    uv = ground * 0.5;
    gl_Position = vec4(ground.x / aspect, 0.7 * ground.y - 1.0, 0.0, ground.y);
  }`;

const FRAGMENT_SHADER = `
  precision highp float;
  uniform sampler2D image;
  varying vec2 uv;
  void main() {
    gl_FragColor = texture2D(image, uv);
  }`;

/**
 * Stands in for glBegin(GL_QUADS): returns a function that draws the bound texture on a receding
 * floor.
 */
export function createFloor(gl: WebGLRenderingContext): () => void {
  const program = gl.createProgram();
  for (const [type, source] of [
    [gl.VERTEX_SHADER, VERTEX_SHADER],
    [gl.FRAGMENT_SHADER, FRAGMENT_SHADER],
  ] as const) {
    const shader = gl.createShader(type) as WebGLShader;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  // biome-ignore lint/correctness/useHookAtTopLevel: this is WebGL's method, not a React hook
  gl.useProgram(program);

  const ground = gl.getAttribLocation(program, 'ground');
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(
    gl.ARRAY_BUFFER,
    new Float32Array([-4, 0.5, 4, 0.5, -800, 100, 800, 100]),
    gl.STATIC_DRAW,
  );
  gl.enableVertexAttribArray(ground);
  gl.vertexAttribPointer(ground, 2, gl.FLOAT, false, 0, 0);

  return () => {
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.uniform1f(
      gl.getUniformLocation(program, 'aspect'),
      gl.drawingBufferWidth / gl.drawingBufferHeight,
    );
    gl.clearColor(0.8, 0.88, 0.94, 1);
    gl.clear(gl.COLOR_BUFFER_BIT);
    gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
  };
}
