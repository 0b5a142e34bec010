import { build } from './build';
import { Comparison } from './comparison';
import { readControls, setUpControls, writeControls } from './panels/controls';
import { setUpCopyButtons } from './panels/copy-buttons';
import { byId } from './panels/dom';
import { markSample, setUpFilePicker, setUpSamplePicker } from './panels/pickers';
import { setUpPlayback } from './panels/playback';
import { SAMPLES, type Sample } from './samples';
import { type Settings, settingsWith } from './settings';
import { guessSettings, Source } from './source';

const OWN_IMAGE_HINT =
  'Your image stays in this browser. The scene and the preset are a guess: change them below.';

/** An image and the settings to show it with. */
interface Exhibit {
  source: Source;
  settings: Settings;
  sample?: Sample;
}

async function exhibitOfSample(sample: Sample, maxSize: number): Promise<Exhibit> {
  const source = await Source.download(sample.fileName, sample.url, maxSize);
  return { source, settings: settingsWith(sample.settings), sample };
}

async function exhibitOfFile(file: File, maxSize: number): Promise<Exhibit> {
  // A copy, since a File can no longer be read once it is edited on disk.
  const source = new Source(file.name, new Blob([await file.arrayBuffer()]), maxSize);
  return { source, settings: settingsWith(await guessSettings(source)) };
}

function start(): void {
  const comparison = new Comparison();
  const { maxSize } = comparison;
  const main = document.querySelector('main') as HTMLElement;
  let shown: Exhibit | undefined;
  let latest: AbortController | undefined;

  /** Only the latest request is shown. If it fails, the last good exhibit stays. */
  async function present(fileName: string, request: Promise<Exhibit>): Promise<void> {
    latest?.abort();
    latest = new AbortController();
    const { signal } = latest;
    main.ariaBusy = 'true';
    let problem = '';
    try {
      const exhibit = await request;
      const built = await build(exhibit.source, exhibit.settings, signal);
      if (signal.aborted) return;
      comparison.show(fileName, built, exhibit.settings);
      shown = exhibit;
    } catch (error) {
      if (signal.aborted) return;
      problem = `Cannot show ${fileName}. ${(error as Error).message}`;
    }
    byId('problem').textContent = problem;
    markSample(shown?.sample);
    if (shown) {
      writeControls(shown.settings);
      byId('hint').textContent = shown.sample?.hint ?? OWN_IMAGE_HINT;
    }
    main.ariaBusy = 'false';
  }

  const presentSample = (sample: Sample) =>
    present(sample.fileName, exhibitOfSample(sample, maxSize));
  setUpSamplePicker(presentSample);
  setUpFilePicker((file) => present(file.name, exhibitOfFile(file, maxSize)));
  setUpControls(() => {
    if (shown)
      present(shown.source.fileName, Promise.resolve({ ...shown, settings: readControls() }));
  });
  setUpCopyButtons();
  setUpPlayback(byId('pause'), (seconds) => comparison.walkTo(seconds));
  presentSample(SAMPLES[0]);
}

try {
  start();
} catch (error) {
  byId('problem').textContent =
    `The playground needs WebGL 2, and could not start. ${(error as Error).message}`;
}
