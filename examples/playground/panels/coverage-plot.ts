import { svgElement } from './dom';

export interface Series {
  name: string;
  className: string;
  /** From 0 to 1, level 0 first. */
  coverages: number[];
}

const [LEFT, RIGHT, TOP, BOTTOM] = [38, 370, 28, 156];
const GRID_STEPS = [0.01, 0.02, 0.05, 0.1, 0.25];

const percent = (share: number, digits: number) => `${(share * 100).toFixed(digits)}%`;

export function plotCoverage(svg: SVGElement, allSeries: Series[]): void {
  const levelCount = Math.max(...allSeries.map(({ coverages }) => coverages.length));
  const highest = Math.max(0.01, ...allSeries.flatMap(({ coverages }) => coverages));
  const gridStep = GRID_STEPS.find((step) => highest <= step * 5) ?? 0.25;
  const gridCount = Math.ceil(highest / gridStep);
  const x = (level: number) => LEFT + ((RIGHT - LEFT) * level) / Math.max(1, levelCount - 1);
  const y = (share: number) => BOTTOM - ((BOTTOM - TOP) * share) / (gridStep * gridCount);

  const grid = Array.from({ length: gridCount + 1 }, (_, i) => i * gridStep).flatMap((share) => [
    svgElement('line', { x1: LEFT, x2: RIGHT, y1: y(share), y2: y(share) }),
    svgElement('text', { x: LEFT - 8, y: y(share) + 4, 'text-anchor': 'end' }, percent(share, 0)),
  ]);
  const levelLabels = Array.from({ length: levelCount }, (_, level) =>
    svgElement('text', { x: x(level), y: BOTTOM + 17, 'text-anchor': 'middle' }, String(level)),
  );
  const curves = allSeries.map(({ name, className, coverages }, i) =>
    svgElement(
      'g',
      { class: className },
      svgElement('polyline', { points: `${LEFT + i * 150},10 ${LEFT + i * 150 + 21},10` }),
      svgElement('text', { x: LEFT + i * 150 + 27, y: 14 }, name),
      svgElement('polyline', {
        points: coverages.map((share, level) => `${x(level)},${y(share)}`).join(' '),
      }),
      ...coverages.map((share, level) =>
        svgElement(
          'circle',
          { cx: x(level), cy: y(share), r: 3 },
          svgElement('title', {}, `${name}, level ${level}: ${percent(share, 1)}`),
        ),
      ),
    ),
  );
  svg.replaceChildren(...grid, ...levelLabels, ...curves);
  const inWords = allSeries.map(
    ({ name, coverages }) => `${name}: ${coverages.map((share) => percent(share, 1)).join(', ')}`,
  );
  svg.setAttribute('aria-label', `Coverage from level 0 down. ${inWords.join('. ')}.`);
}
