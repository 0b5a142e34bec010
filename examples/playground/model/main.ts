import { type UpgradeOptions, upgradeTextures } from '@mipwright/three-loader';
import { setUpCopyButtons } from '../panels/copy-buttons';
import { byId } from '../panels/dom';
import { MIB } from '../panels/figures';
import { markSample, setUpFilePickers, setUpSamplePicker } from '../panels/pickers';
import { setUpRequests, startPage } from '../panels/requests';
import { compressionOf } from '../settings';
import { modelsAmong } from './files';
import { type Copies, copyMaterials, disposeMaterials, disposeScene } from './materials';
import type { Model } from './model';
import { openModel } from './open-model';
import { showReport } from './report';
import { openSample, SAMPLES, type Sample } from './samples';
import { Stage } from './stage';

const form = byId<HTMLFormElement>('options');

function readOptions(): UpgradeOptions {
  const { compress, budget } = Object.fromEntries(new FormData(form)) as Record<string, string>;
  return { compress: compressionOf(compress), budget: budget ? Number(budget) * MIB : undefined };
}

function start(): void {
  const stage = new Stage();
  let shown: { model: Model; copies: Copies } | undefined;
  /** The model that new options are for. It may still be loading. */
  let wanted: { name: string; loading: Promise<Model> };

  /** Each upgrade starts from the stock textures, so its figures are those of a first call. */
  async function upgrade(model: Model, signal: AbortSignal): Promise<void> {
    const options = readOptions();
    const copies = copyMaterials(model.scene);
    const onProgress = ({ loaded, total }: ProgressEvent) => {
      byId('progress').textContent = `Upgraded ${loaded} of ${total}…`;
    };
    try {
      const began = performance.now();
      const all = { ...options, onProgress, signal };
      const report = await upgradeTextures([...copies.values()], stage.renderer, all);
      const milliseconds = performance.now() - began;
      signal.throwIfAborted();
      stage.show(model, copies);
      showReport(model, report, options, milliseconds);
    } catch (error) {
      if (shown && !signal.aborted) stage.show(shown.model, shown.copies);
      disposeMaterials(copies.values());
      throw error;
    }
    if (shown) disposeMaterials(shown.copies.values());
    if (shown && shown.model !== model) disposeScene(shown.model.scene);
    shown = { model, copies };
  }

  const request = setUpRequests(() => {
    markSample(shown?.model.sample);
    if (!shown) return;
    const { model } = shown;
    wanted = { name: model.sample ?? model.fileName, loading: Promise.resolve(model) };
  });

  function present(name: string, loading: Promise<Model>): void {
    wanted = { name, loading };
    byId('progress').textContent = 'Loading…';
    request(name, async (signal) => {
      const model = await loading;
      signal.throwIfAborted();
      await upgrade(model, signal);
      return model.warning;
    });
  }

  const presentSample = (sample: Sample) => present(sample.label, openSample(sample));
  setUpSamplePicker(SAMPLES, presentSample);
  setUpFilePickers((files) => {
    const [{ file }] = [...modelsAmong(files), ...files];
    present(file.name, openModel(files, stage.renderer));
  });
  form.addEventListener('submit', (event) => event.preventDefault());
  form.addEventListener('change', () => {
    if (form.reportValidity()) present(wanted.name, wanted.loading);
  });
  const wipe = byId<HTMLInputElement>('wipe');
  const moveWipe = () => byId('stage').style.setProperty('--wipe', `${wipe.value}%`);
  wipe.addEventListener('input', moveWipe);
  moveWipe();
  setUpCopyButtons();
  presentSample(SAMPLES[0]);
}

startPage(start);
