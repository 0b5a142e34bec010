import { createGlu, GL, webglHost } from '@mipwright/core/glu';
import { createFloor } from './floor';

const CHECK_IMAGE_WIDTH = 120;
const CHECK_IMAGE_HEIGHT = 120;

function makeCheckImage(): Uint8Array {
  const image = new Uint8Array(CHECK_IMAGE_WIDTH * CHECK_IMAGE_HEIGHT * 3);
  for (let i = 0; i < CHECK_IMAGE_HEIGHT; i++) {
    for (let j = 0; j < CHECK_IMAGE_WIDTH; j++) {
      const isLight = (Math.floor(i / 15) + Math.floor(j / 15)) % 2 === 0;
      image.set(isLight ? [240, 230, 210] : [30, 70, 110], (i * CHECK_IMAGE_WIDTH + j) * 3);
    }
  }
  return image;
}

const canvas = document.querySelector('canvas') as HTMLCanvasElement;
const useMipmaps = document.querySelector('input') as HTMLInputElement;
const status = document.querySelector('[role=status]') as HTMLElement;

const gl = canvas.getContext('webgl', { antialias: false }) as WebGLRenderingContext;
const { gluBuild2DMipmaps, gluErrorString } = createGlu(webglHost(gl));

gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, gl.REPEAT);
gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_T, gl.REPEAT);
gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.LINEAR);

// As in C: 3 is the old internal format for RGB, and a failure is a return value.
const error = gluBuild2DMipmaps(
  GL.TEXTURE_2D,
  3,
  CHECK_IMAGE_WIDTH,
  CHECK_IMAGE_HEIGHT,
  GL.RGB,
  GL.UNSIGNED_BYTE,
  makeCheckImage(),
);
status.textContent = `gluBuild2DMipmaps returned ${error}: ${gluErrorString(error)}.`;

const drawFloor = createFloor(gl);

function display(): void {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  gl.texParameteri(
    gl.TEXTURE_2D,
    gl.TEXTURE_MIN_FILTER,
    useMipmaps.checked ? gl.LINEAR_MIPMAP_LINEAR : gl.LINEAR,
  );
  drawFloor();
}

useMipmaps.addEventListener('change', display);
new ResizeObserver(display).observe(canvas);
