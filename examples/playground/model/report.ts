// Everything on the page that describes an upgrade.
import type { UpgradeOptions, UpgradeReport } from '@mipwright/three-loader';
import { byId, element } from '../panels/dom';
import { amountOf, MIB, nameOfFormat } from '../panels/figures';
import { quote } from '../panels/snippets';
import type { Model } from './model';

type Row = UpgradeReport['textures'][number];

const USES = {
  color: 'colour',
  cutout: 'cut-out',
  normal: 'normal map',
  data: 'data',
  unknown: 'unknown',
};

/** What GLTFLoader must be given first, by extension. */
const DECODERS: [RegExp, string][] = [
  [/draco/, '.setDRACOLoader(new DRACOLoader())'],
  [/meshopt/, '.setMeshoptDecoder(MeshoptDecoder)'],
  [/basisu/, '.setKTX2Loader(new KTX2Loader().detectSupport(renderer))'],
];

function codeOf({ fileName, extensions = [] }: Model, { compress, budget }: UpgradeOptions) {
  const fields = [
    compress !== true && `compress: ${compress ? quote(compress) : false}`,
    budget !== undefined && `budget: ${budget / MIB} * 2 ** 20`,
  ].filter(Boolean);
  const options = fields.length > 0 ? `, { ${fields.join(', ')} }` : '';
  const decoders = DECODERS.filter(([name]) => name.test(String(extensions)));
  return [
    "import { upgradeTextures } from '@mipwright/three-loader';",
    '',
    `const loader = new GLTFLoader()${decoders.map(([, call]) => `\n  ${call}`).join('')};`,
    `const gltf = await loader.loadAsync(${quote(`/${encodeURIComponent(fileName)}`)});`,
    `await upgradeTextures(gltf.scene, renderer${options});`,
  ].join('\n');
}

function noteOf({ skipped, bytesBefore, bytesAfter }: Row): string {
  if (skipped) return `Left as it was. ${skipped}`;
  return bytesBefore + bytesAfter === 0 ? 'It shares the copy of a texture above.' : '';
}

function rowOf(row: Row): HTMLElement {
  const cells = [USES[row.use], `${row.width}×${row.height}`, nameOfFormat(row.format)];
  const amounts = [row.bytesBefore, row.bytesAfter];
  return element(
    'tr',
    {},
    element('th', { scope: 'row' }, row.name, element('small', {}, noteOf(row))),
    ...cells.map((text) => element('td', {}, text)),
    ...amounts.map((bytes) => element('td', {}, amountOf(bytes))),
  );
}

/** Why the saving is less than the visitor asked for, if it is. */
function shortfallOf({ textures }: UpgradeReport, { compress, budget }: UpgradeOptions): string {
  if (textures.length === 0) return 'This model has no textures.';
  const taken = textures.filter(({ skipped }) => !skipped);
  if (taken.length === 0) return 'No texture was taken. The table says why.';
  if (budget !== undefined) {
    if (taken.reduce((sum, row) => sum + row.bytesAfter, 0) > budget)
      return 'The budget cannot be met, since no texture goes below 64 a side.';
    if (taken.length < textures.length) return 'The budget counts only the textures taken.';
  }
  return compress && taken.every(({ format }) => format === 'rgba8')
    ? 'Nothing was compressed: the textures are small, or this GPU has no format for them.'
    : '';
}

function savingOf({ bytesBefore, bytesAfter }: UpgradeReport): string {
  const percent = Math.round(100 * (1 - bytesAfter / bytesBefore));
  if (!percent) return 'The same';
  return percent > 0 ? `${Math.min(percent, 99)}% less` : `${-percent}% more`;
}

export function showReport(
  model: Model,
  report: UpgradeReport,
  options: UpgradeOptions,
  milliseconds: number,
): void {
  const { bytesBefore, bytesAfter, textures } = report;
  for (const [side, bytes] of Object.entries({ before: bytesBefore, after: bytesAfter })) {
    byId(side).replaceChildren(amountOf(bytes));
    byId(`${side}-bar`).style.width = `${(100 * bytes) / Math.max(bytesBefore, bytesAfter, 1)}%`;
  }
  const taken = textures.filter(({ skipped }) => !skipped).length;
  byId('saving').textContent = savingOf(report);
  byId('timing').textContent =
    `${model.sample ?? model.fileName}: ${taken} of ${textures.length} ` +
    `${textures.length === 1 ? 'texture' : 'textures'} upgraded in ${milliseconds.toFixed(0)}\u00a0ms`;
  byId('shortfall').textContent = shortfallOf(report, options);
  byId('hint').textContent = model.hint;
  byId('textures').replaceChildren(...textures.map(rowOf));
  byId('code').textContent = codeOf(model, options);
}
