import type { WebGLRenderer } from 'three';
import type { Build } from './build';
import { coverageOf } from './coverage';
import {
  gpuSideOf,
  mipwrightSideOf,
  plainTextureOf,
  type Side,
  stockTextureOf,
} from './drawing/sides';
import { TruthView } from './drawing/truth-view';
import { View } from './drawing/view';
import { plotCoverage } from './panels/coverage-plot';
import { byId } from './panels/dom';
import { showLevels } from './panels/level-strip';
import { importLine, loaderLine, materialLine } from './panels/snippets';
import { usesAlphaTest } from './scenes';
import { compressOptionsOf, gridOf, optionsOf, type Settings } from './settings';
import { showVerdict } from './verdict';

function showChains(theirs: Side, ours: Side, settings: Settings): void {
  const stripCutoff = usesAlphaTest(settings.scene) ? settings.cutoff : undefined;
  showLevels(byId('gpu-levels'), theirs.levels, stripCutoff);
  showLevels(byId('mipwright-levels'), ours.levels, stripCutoff);

  const coveragesOf = (side: Side) => side.levels.map((level) => coverageOf(level, settings));
  plotCoverage(byId('coverage'), [
    { name: 'gl.generateMipmap', className: 'theirs', coverages: coveragesOf(theirs) },
    { name: 'mipwright', className: 'ours', coverages: coveragesOf(ours) },
  ]);
}

function showTexts(
  fileName: string,
  { chain, blocks, milliseconds }: Build,
  settings: Settings,
): void {
  const options = optionsOf(settings);
  const compressing = compressOptionsOf(settings);
  const steps = blocks ? 'decoded, built and compressed' : 'decoded and built';
  const levels = chain.levels.length === 1 ? '1 level' : `${chain.levels.length} levels`;
  byId('timing').textContent =
    `${fileName}, ${chain.sourceWidth}×${chain.sourceHeight}: ` +
    `${levels} ${steps} in ${milliseconds.toFixed(0)}\u00a0ms`;
  byId('import-line').textContent = importLine(fileName, options, compressing.compress);
  byId('loader-line').textContent = loaderLine(fileName, { ...options, ...compressing });
  byId('material-line').textContent = materialLine(options);
}

/** The three views, and everything on the page that describes them. */
export class Comparison {
  readonly #gpuView = new View(byId('gpu-view'));
  readonly #mipwrightView = new View(byId('mipwright-view'));
  readonly #truthView = new TruthView(byId('truth-view'), byId('sample-count'));

  /** Of our side. */
  get renderer(): WebGLRenderer {
    return this.#mipwrightView.renderer;
  }

  show(fileName: string, build: Build, settings: Settings): void {
    const { plain, chain, blocks, normals } = build;
    const [columns] = gridOf(settings);
    const ours = mipwrightSideOf(chain, plain, columns, this.renderer, blocks);
    const theirs = gpuSideOf(plain);

    const shared = { width: plain.sourceWidth, height: plain.sourceHeight, settings };
    this.#gpuView.show({
      ...shared,
      texture: theirs.texture,
      normalMap: normals && stockTextureOf(normals),
    });
    this.#mipwrightView.show({
      ...shared,
      // With a normal map, the factor is already in the levels.
      settings: settings.normalMap ? { ...settings, roughnessFactor: 1 } : settings,
      texture: ours.texture,
      normalMap: normals && stockTextureOf(normals),
    });
    this.#truthView.show({
      ...shared,
      texture: plainTextureOf(plain),
      normalMap: normals && plainTextureOf(normals),
    });
    showChains(theirs, ours, settings);
    showVerdict(theirs, ours, build, settings, this.renderer);
    showTexts(fileName, build, settings);
  }

  walkTo(seconds: number): void {
    for (const view of [this.#gpuView, this.#mipwrightView, this.#truthView]) view.walkTo(seconds);
  }
}
