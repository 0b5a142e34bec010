import type * as THREE from 'three';
import { encodeAsOnCanvas, Supersampler } from './supersampler';
import { View } from './view';

const SAMPLES_AT_REST = 64;
const MOST_SAMPLES_A_FRAME = 32;
/** After a quick frame the next takes more samples, and after a slow one fewer. */
const [QUICK_MS, SLOW_MS] = [20, 36];

/**
 * What mipmaps stand in for: the source with no levels, sampled many times in each pixel. In motion
 * it takes the samples that the GPU has time for, and at rest it goes on to take them all.
 */
export class TruthView extends View {
  readonly #supersampler = new Supersampler(this.renderer);
  readonly #counter: HTMLElement;
  #samplesPerFrame = 2;
  #lastFrame = 0;
  #request = 0;

  constructor(canvas: HTMLCanvasElement, counter: HTMLElement) {
    super(canvas, { antialias: false });
    this.#counter = counter;
  }

  override walkTo(seconds: number): void {
    this.#keepPace();
    super.walkTo(seconds);
  }

  protected override prepare(scene: THREE.Scene): THREE.Scene {
    return encodeAsOnCanvas(scene);
  }

  protected override draw(): void {
    this.#supersampler.count = 0;
    this.#refine();
  }

  #keepPace(): void {
    const elapsed = performance.now() - this.#lastFrame;
    this.#lastFrame += elapsed;
    if (elapsed < QUICK_MS)
      this.#samplesPerFrame = Math.min(this.#samplesPerFrame + 0.25, MOST_SAMPLES_A_FRAME);
    else if (elapsed > SLOW_MS) this.#samplesPerFrame = Math.max(this.#samplesPerFrame * 0.75, 2);
  }

  #refine(): void {
    const sampler = this.#supersampler;
    const goal = Math.min(sampler.count + Math.floor(this.#samplesPerFrame), SAMPLES_AT_REST);
    const isFresh = sampler.count === 0;
    while (sampler.count < goal) sampler.add(this.scene, this.camera);
    sampler.present();
    this.#counter.textContent = `${goal} samples`;
    this.renderer.domElement.ariaBusy = String(goal < SAMPLES_AT_REST);

    cancelAnimationFrame(this.#request);
    if (goal === SAMPLES_AT_REST) return;
    const next = () => {
      this.#request = requestAnimationFrame(() => this.#refine());
    };
    // A fresh picture waits a frame, so that a moving one is not refined only to be thrown away.
    if (isFresh) this.#request = requestAnimationFrame(next);
    else next();
  }
}
