import * as THREE from 'three';
import { buildScene } from './scenes';
import type { Settings } from './settings';

const WRAPPINGS = {
  clamp: THREE.ClampToEdgeWrapping,
  repeat: THREE.RepeatWrapping,
  mirror: THREE.MirroredRepeatWrapping,
};
const WALK_LENGTH = 7;
const WALK_SECONDS = 16;

/**
 * One canvas of the comparison. Both are this class, so all but the texture's levels is the same.
 */
export class View {
  readonly renderer: THREE.WebGLRenderer;
  readonly #camera = new THREE.PerspectiveCamera(36, 3 / 2, 0.2, 600);
  #scene = new THREE.Scene();
  #texture?: THREE.Texture;

  constructor(canvas: HTMLCanvasElement) {
    this.renderer = new THREE.WebGLRenderer({ canvas, antialias: true });
    this.#camera.position.y = 1.6;
    new ResizeObserver(() => {
      this.renderer.setDrawingBufferSize(
        canvas.clientWidth,
        canvas.clientHeight,
        Math.min(devicePixelRatio, 2),
      );
      this.#draw();
    }).observe(canvas);
    canvas.addEventListener('webglcontextrestored', () => this.#draw());
  }

  /**
   * Takes over `texture`, and frees it when the next one is shown. `aspect` is the source's width
   * over its height.
   */
  show(texture: THREE.Texture, aspect: number, { scene, wrap, cutoff }: Settings): void {
    this.#free();
    texture.wrapS = texture.wrapT = WRAPPINGS[wrap];
    this.#texture = texture;
    const built = buildScene(scene, { texture, aspect, cutoff });
    this.#scene = built.scene;
    this.#camera.rotation.x = built.cameraPitch;
    this.#draw();
  }

  /** Walks in and back out, so that everything passes through several levels. */
  walkTo(seconds: number): void {
    this.#camera.position.z =
      (WALK_LENGTH / 2) * (Math.cos((2 * Math.PI * seconds) / WALK_SECONDS) - 1);
    this.#draw();
  }

  #draw(): void {
    this.renderer.render(this.#scene, this.#camera);
  }

  #free(): void {
    this.#texture?.dispose();
    this.#scene.traverse((object) => {
      if (!(object instanceof THREE.Mesh)) return;
      object.geometry.dispose();
      object.material.dispose();
    });
  }
}
