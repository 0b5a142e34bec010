import { build } from './build';
import { Comparison } from './comparison';
import { readControls, setUpControls, writeControls } from './panels/controls';
import { setUpCopyButtons } from './panels/copy-buttons';
import { byId } from './panels/dom';
import { markSample, setUpFilePickers, setUpSamplePicker } from './panels/pickers';
import { setUpPlayback } from './panels/playback';
import { setUpRequests, startPage } from './panels/requests';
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
  if (/\.(glb|gltf)$/i.test(file.name)) throw new Error('It is a model. Use the Model page.');
  // A copy, since a File can no longer be read once it is edited on disk.
  const source = new Source(file.name, new Blob([await file.arrayBuffer()]), maxSize);
  return { source, settings: settingsWith(await guessSettings(source)) };
}

function start(): void {
  const comparison = new Comparison();
  const { renderer } = comparison;
  const maxSize = renderer.capabilities.maxTextureSize;
  let shown: Exhibit | undefined;

  const request = setUpRequests(() => {
    markSample(shown?.sample?.label);
    if (!shown) return;
    writeControls(shown.settings);
    byId('hint').textContent = shown.sample?.hint ?? OWN_IMAGE_HINT;
  });

  function present(fileName: string, loading: Promise<Exhibit>): void {
    request(fileName, async (signal) => {
      const exhibit = await loading;
      const built = await build(exhibit.source, exhibit.settings, renderer, signal);
      signal.throwIfAborted();
      comparison.show(fileName, built, exhibit.settings);
      shown = exhibit;
      return undefined;
    });
  }

  const presentSample = (sample: Sample) =>
    present(sample.fileName, exhibitOfSample(sample, maxSize));
  setUpSamplePicker(SAMPLES, presentSample);
  setUpFilePickers(([{ file }]) => present(file.name, exhibitOfFile(file, maxSize)));
  setUpControls(() => {
    if (shown)
      present(shown.source.fileName, Promise.resolve({ ...shown, settings: readControls() }));
  });
  setUpCopyButtons();
  setUpPlayback(byId('pause'), (seconds) => comparison.walkTo(seconds));
  presentSample(SAMPLES[0]);
}

startPage(start);
