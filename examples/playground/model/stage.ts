import * as THREE from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { RoomEnvironment } from 'three/addons/environments/RoomEnvironment.js';
import { byId } from '../panels/dom';
import { type Copies, withCopies } from './materials';
import type { Model } from './model';

const FIELD_OF_VIEW = 30;
const TURN = Math.PI / 24;
const ZOOM = 0.8;
const KEYS: Record<string, (controls: OrbitControls) => void> = {
  ArrowLeft: (controls) => controls.rotateLeft(TURN),
  ArrowRight: (controls) => controls.rotateLeft(-TURN),
  ArrowUp: (controls) => controls.rotateUp(TURN),
  ArrowDown: (controls) => controls.rotateUp(-TURN),
  '+': (controls) => controls.dollyIn(ZOOM),
  '=': (controls) => controls.dollyIn(ZOOM),
  '-': (controls) => controls.dollyOut(ZOOM),
};

/** Small, since only reflections show it. */
function roomLight(renderer: THREE.WebGLRenderer): THREE.Texture {
  const [generator, room] = [new THREE.PMREMGenerator(renderer), new RoomEnvironment()];
  const { texture } = generator.fromScene(room, 0, 0.1, 100, { size: 64 });
  generator.dispose();
  room.dispose();
  return texture;
}

/**
 * Draws a model twice with one camera, whenever something changes. The stock picture is copied to a
 * canvas that lies over the upgraded one, so the wipe and the difference are CSS alone.
 */
export class Stage {
  readonly renderer = new THREE.WebGLRenderer({
    canvas: byId('upgraded-view'),
    antialias: true,
    alpha: true,
  });
  readonly #stockView = byId<HTMLCanvasElement>('stock-view');
  readonly #scene = new THREE.Scene();
  readonly #camera = new THREE.PerspectiveCamera(FIELD_OF_VIEW);
  readonly #controls = new OrbitControls(this.#camera, byId('views'));
  readonly #bounds = new THREE.Sphere();
  #model?: Model;
  #copies: Copies = new Map();
  #request = 0;

  constructor() {
    this.#scene.environmentIntensity = 0.7;
    const views = byId('views');
    this.#controls.addEventListener('change', () => this.#requestDraw());
    new ResizeObserver(() => this.#requestDraw()).observe(views);
    views.addEventListener('keydown', (event) => {
      if (!(event.key in KEYS) || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      KEYS[event.key](this.#controls);
    });
    this.renderer.domElement.addEventListener('webglcontextrestored', () => {
      this.#scene.environment = null;
      this.#requestDraw();
    });
  }

  show(model: Model, copies: Copies): void {
    this.#copies = copies;
    if (model !== this.#model) {
      this.#model = model;
      this.#scene.clear().add(model.scene);
      this.#frame(model);
    }
    this.#draw();
  }

  #frame({ scene, view }: Model): void {
    new THREE.Box3().setFromObject(scene, true).getBoundingSphere(this.#bounds);
    this.#bounds.radius ||= 1;
    const { center, radius } = this.#bounds;
    const { position } = this.#camera;
    if (view) {
      position.fromArray(view.from);
      this.#controls.target.fromArray(view.to);
    } else {
      const distance = radius / Math.tan(THREE.MathUtils.degToRad(FIELD_OF_VIEW / 2));
      position.set(0, 0.3, 1).setLength(distance).add(center);
      this.#controls.target.copy(center);
    }
    this.#controls.minDistance = radius / 50;
    this.#controls.maxDistance = radius * 60;
    this.#controls.update();
  }

  #requestDraw(): void {
    this.#request ||= requestAnimationFrame(() => this.#draw());
  }

  #fitToPage(): void {
    const { clientWidth, clientHeight } = this.#stockView;
    const ratio = Math.min(devicePixelRatio, 2);
    const [width, height] = [clientWidth, clientHeight].map((side) => Math.round(side * ratio));
    if (width !== this.#stockView.width || height !== this.#stockView.height) {
      this.renderer.setSize(width, height, false);
      Object.assign(this.#stockView, { width, height });
    }
    const camera = this.#camera;
    const { center, radius } = this.#bounds;
    const distance = camera.position.distanceTo(center);
    camera.aspect = width / height;
    // A narrow stage would cut off the model's sides.
    camera.zoom = Math.min(1, camera.aspect / 1.3);
    camera.far = distance + 2 * radius;
    camera.near = Math.max(distance - 2 * radius, radius / 200);
    camera.updateProjectionMatrix();
  }

  #draw(): void {
    cancelAnimationFrame(this.#request);
    this.#request = 0;
    if (!this.#model) return;
    this.#scene.environment ??= roomLight(this.renderer);
    this.#fitToPage();
    const render = () => this.renderer.render(this.#scene, this.#camera);
    render();
    const stock = this.#stockView.getContext('2d') as CanvasRenderingContext2D;
    stock.globalCompositeOperation = 'copy';
    stock.drawImage(this.renderer.domElement, 0, 0);
    withCopies(this.#scene, this.#copies, render);
  }
}
