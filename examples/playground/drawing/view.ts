import * as THREE from 'three';
import { buildScene } from '../scenes';
import type { Subject } from '../scenes/subject';

const WRAPPINGS = {
  clamp: THREE.ClampToEdgeWrapping,
  repeat: THREE.RepeatWrapping,
  mirror: THREE.MirroredRepeatWrapping,
};
const WALK_LENGTH = 7;
const WALK_SECONDS = 16;

/** One canvas of the comparison. Both chains are drawn by this class, so only the levels differ. */
export class View {
  readonly renderer: THREE.WebGLRenderer;
  protected readonly camera = new THREE.PerspectiveCamera(36, 1, 0.2, 600);
  protected scene = new THREE.Scene();
  #subject?: Subject;

  constructor(canvas: HTMLCanvasElement, { antialias = true } = {}) {
    this.renderer = new THREE.WebGLRenderer({ canvas, antialias });
    this.camera.position.y = 1.6;
    new ResizeObserver(() => {
      const { clientWidth, clientHeight } = canvas;
      this.renderer.setDrawingBufferSize(clientWidth, clientHeight, Math.min(devicePixelRatio, 2));
      this.camera.aspect = clientWidth / clientHeight;
      this.camera.updateProjectionMatrix();
      this.draw();
    }).observe(canvas);
    canvas.addEventListener('webglcontextrestored', () => this.draw());
  }

  /** Takes over the subject's textures, and frees them when the next one is shown. */
  show(subject: Subject): void {
    this.#free();
    this.#subject = subject;
    subject.texture.wrapS = subject.texture.wrapT = WRAPPINGS[subject.settings.wrap];
    const { scene, cameraPitch } = buildScene(subject);
    this.scene = this.prepare(scene);
    this.camera.rotation.x = cameraPitch;
    this.draw();
  }

  /** Walks in and back out, so that everything passes through several levels. */
  walkTo(seconds: number): void {
    this.camera.position.z =
      (WALK_LENGTH / 2) * (Math.cos((2 * Math.PI * seconds) / WALK_SECONDS) - 1);
    this.draw();
  }

  protected prepare(scene: THREE.Scene): THREE.Scene {
    return scene;
  }

  protected draw(): void {
    this.renderer.render(this.scene, this.camera);
  }

  #free(): void {
    this.#subject?.texture.dispose();
    this.#subject?.normalMap?.dispose();
    this.scene.traverse((object) => {
      if (!(object instanceof THREE.Mesh)) return;
      object.geometry.dispose();
      object.material.dispose();
    });
  }
}
