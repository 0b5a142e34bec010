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
import { gridOf, optionsOf, type Settings } from './settings';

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

function showTexts(fileName: string, { chain, milliseconds }: Build, settings: Settings): void {
  const options = optionsOf(settings);
  const levels = chain.levels.length === 1 ? '1 level' : `${chain.levels.length} levels`;
  byId('timing').textContent =
    `${fileName}, ${chain.sourceWidth}×${chain.sourceHeight}: ` +
    `${levels} decoded and built in ${milliseconds.toFixed(0)}\u00a0ms`;
  byId('import-line').textContent = importLine(fileName, options);
  byId('loader-line').textContent = loaderLine(fileName, options);
  byId('material-line').textContent = materialLine(options);
}

/** The three views, and everything on the page that describes them. */
export class Comparison {
  readonly #gpuView = new View(byId('gpu-view'));
  readonly #mipwrightView = new View(byId('mipwright-view'));
  readonly #truthView = new TruthView(byId('truth-view'), byId('sample-count'));

  /** The longest side that the GPU holds. */
  get maxSize(): number {
    return this.#gpuView.renderer.capabilities.maxTextureSize;
  }

  show(fileName: string, build: Build, settings: Settings): void {
    const { plain, chain, normals } = build;
    const [columns] = gridOf(settings);
    const ours = mipwrightSideOf(chain, plain, columns, this.#mipwrightView.renderer);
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
    showTexts(fileName, build, settings);
  }

  walkTo(seconds: number): void {
    for (const view of [this.#gpuView, this.#mipwrightView, this.#truthView]) view.walkTo(seconds);
  }
}
