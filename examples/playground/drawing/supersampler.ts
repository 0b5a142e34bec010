import * as THREE from 'three';
import { FullScreenQuad } from 'three/addons/postprocessing/Pass.js';

/** Steps that spread any number of samples evenly over a pixel. */
const [STEP_X, STEP_Y] = [0.7548776662, 0.569840291];

function quadOf(uniforms: Record<string, THREE.IUniform>, body: string): FullScreenQuad {
  const vertexShader = 'void main() { gl_Position = vec4(position.xy, 0.0, 1.0); }';
  const fragmentShader = `
    uniform sampler2D frame, mean;
    uniform float weight;
    void main() {
      ivec2 pixel = ivec2(gl_FragCoord.xy);
      vec4 soFar = texelFetch(mean, pixel, 0);
      ${body}
    }`;
  return new FullScreenQuad(new THREE.ShaderMaterial({ uniforms, vertexShader, fragmentShader }));
}

/**
 * On a canvas, Three.js fogs and blends sRGB-encoded colour, and in a render target linear colour.
 * This makes a scene come out in a target as it does on a canvas, but with highlights unclipped.
 */
export function encodeAsOnCanvas(scene: THREE.Scene): THREE.Scene {
  scene.fog?.color.convertLinearToSRGB();
  scene.traverse((object) => {
    if (!(object instanceof THREE.Mesh)) return;
    (object.material as THREE.Material).onBeforeCompile = (shader) => {
      shader.fragmentShader = shader.fragmentShader.replace(
        '#include <colorspace_fragment>',
        'gl_FragColor = sRGBTransferOETF(gl_FragColor);',
      );
    };
  });
  return scene;
}

/** Averages, in linear light, pictures of a scene that are each shifted by part of a pixel. */
export class Supersampler {
  count = 0;
  readonly #renderer: THREE.WebGLRenderer;
  readonly #frame = new THREE.WebGLRenderTarget(1, 1, { type: THREE.HalfFloatType });
  /** The mean so far, and the target that the next is written to. */
  readonly #means: THREE.WebGLRenderTarget[];
  readonly #uniforms = {
    frame: { value: this.#frame.texture },
    mean: { value: this.#frame.texture },
    weight: { value: 1 },
  };
  readonly #average = quadOf(
    this.#uniforms,
    `vec4 light = sRGBTransferEOTF(clamp(texelFetch(frame, pixel, 0), 0.0, 64.0));
     gl_FragColor = weight < 1.0 ? mix(soFar, light, weight) : light;`,
  );
  readonly #output = quadOf(
    this.#uniforms,
    'gl_FragColor = sRGBTransferOETF(vec4(soFar.rgb, 1.0));',
  );

  constructor(renderer: THREE.WebGLRenderer) {
    this.#renderer = renderer;
    const hasFloats = renderer.extensions.has('EXT_color_buffer_float');
    const options = {
      type: hasFloats ? THREE.FloatType : THREE.HalfFloatType,
      minFilter: THREE.NearestFilter,
      magFilter: THREE.NearestFilter,
      depthBuffer: false,
    };
    this.#means = [0, 1].map(() => new THREE.WebGLRenderTarget(1, 1, options));
  }

  /** Adds one sample to every pixel. The scene must have been through `encodeAsOnCanvas`. */
  add(scene: THREE.Scene, camera: THREE.PerspectiveCamera): void {
    const { width, height } = this.#renderer.domElement;
    for (const target of [this.#frame, ...this.#means]) target.setSize(width, height);
    const [x, y] = [STEP_X, STEP_Y].map((step) => ((0.5 + this.count * step) % 1) - 0.5);
    camera.setViewOffset(width, height, x, y, width, height);
    this.#renderer.setRenderTarget(this.#frame);
    this.#renderer.render(scene, camera);

    this.count++;
    this.#uniforms.weight.value = 1 / this.count;
    this.#uniforms.mean.value = this.#means[0].texture;
    this.#renderer.setRenderTarget(this.#means[1]);
    this.#average.render(this.#renderer);
    this.#means.reverse();
  }

  /** Draws the mean on the canvas. */
  present(): void {
    this.#uniforms.mean.value = this.#means[0].texture;
    this.#renderer.setRenderTarget(null);
    this.#output.render(this.#renderer);
  }
}
