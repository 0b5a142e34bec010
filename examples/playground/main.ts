import { Comparison } from './comparison';
import { readControls, setUpControls, writeControls } from './controls';
import { setUpCopyButtons } from './copy-buttons';
import { byId } from './dom';
import { markSample, setUpFilePicker, setUpSamplePicker } from './pickers';
import { setUpPlayback } from './playback';
import { SAMPLES, type Sample } from './samples';
import { colorSpaceOf, type Settings, settingsWith } from './settings';
import { guessSettings, openSource, type Source } from './source';

const OWN_IMAGE_HINT =
  'Your image stays in this browser. The scene and the preset are a guess: change them below.';

/** An image and the settings to show it with. */
interface Exhibit {
  source: Source;
  settings: Settings;
  sample?: Sample;
}

async function exhibitOfSample(sample: Sample): Promise<Exhibit> {
  const response = await fetch(sample.url);
  if (!response.ok) throw new Error(`The server answered ${response.status}.`);
  const source = await openSource(sample.fileName, await response.arrayBuffer());
  return { source, settings: settingsWith(sample.settings), sample };
}

async function exhibitOfFile(file: File): Promise<Exhibit> {
  const source = await openSource(file.name, await file.arrayBuffer());
  return { source, settings: settingsWith(await guessSettings(source)) };
}

function start(): void {
  const comparison = new Comparison();
  const main = document.querySelector('main') as HTMLElement;
  let shown: Exhibit | undefined;
  let latest: Promise<Exhibit> | undefined;

  /** Only the latest request is shown. If it fails, the last good exhibit stays. */
  async function present(fileName: string, request: Promise<Exhibit>): Promise<void> {
    latest = request;
    main.ariaBusy = 'true';
    let problem = '';
    try {
      const exhibit = await request;
      const image = await exhibit.source.decode(colorSpaceOf(exhibit.settings));
      if (latest !== request) return;
      comparison.show(fileName, image, exhibit.settings);
      shown = exhibit;
    } catch (error) {
      if (latest !== request) return;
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

  const presentSample = (sample: Sample) => present(sample.fileName, exhibitOfSample(sample));
  setUpSamplePicker(presentSample);
  setUpFilePicker((file) => present(file.name, exhibitOfFile(file)));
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
