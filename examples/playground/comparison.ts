import type { PixelImage } from '@mipwright/core';
import { coverageOf } from './coverage';
import { plotCoverage } from './coverage-plot';
import { byId } from './dom';
import { showLevels } from './level-strip';
import { usesAlphaTest } from './scenes';
import { optionsOf, type Settings } from './settings';
import { buildGpuSide, buildMipwrightSide, type Side } from './sides';
import { importLine, loaderLine } from './snippets';
import { View } from './view';

/** The two views, and everything on the page that describes them. */
export class Comparison {
  readonly #gpuView = new View(byId('gpu-view'));
  readonly #mipwrightView = new View(byId('mipwright-view'));

  show(fileName: string, image: PixelImage, settings: Settings): void {
    const options = optionsOf(settings);
    const ours = buildMipwrightSide(image, options, this.#mipwrightView.renderer);
    const theirs = buildGpuSide(image, this.#gpuView.renderer);

    const { width, height = 1 } = image;
    this.#gpuView.show(theirs.texture, width / height, settings);
    this.#mipwrightView.show(ours.texture, width / height, settings);

    const stripCutoff = usesAlphaTest(settings.scene) ? settings.cutoff : undefined;
    showLevels(byId('gpu-levels'), theirs.levels, stripCutoff);
    showLevels(byId('mipwright-levels'), ours.levels, stripCutoff);

    const coveragesOf = (side: Side) =>
      side.levels.map((level) => coverageOf(level, settings.cutoff));
    plotCoverage(byId('coverage'), [
      { name: 'gl.generateMipmap', className: 'theirs', coverages: coveragesOf(theirs) },
      { name: 'mipwright', className: 'ours', coverages: coveragesOf(ours) },
    ]);

    const levels = ours.levels.length === 1 ? '1 level' : `${ours.levels.length} levels`;
    byId('timing').textContent =
      `${fileName}, ${width}×${height}: ${levels} built in ${ours.milliseconds.toFixed(1)}\u00a0ms`;
    byId('import-line').textContent = importLine(fileName, options);
    byId('loader-line').textContent = loaderLine(fileName, options);
  }

  walkTo(seconds: number): void {
    this.#gpuView.walkTo(seconds);
    this.#mipwrightView.walkTo(seconds);
  }
}
