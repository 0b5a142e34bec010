// The Basis transcoder that Three.js ships, run in Node.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

const require = createRequire(import.meta.url);
const SCRIPT = require.resolve('three/examples/jsm/libs/basis/basis_transcoder.js');
/** Its numbers for our formats. ETC1's blocks are ETC2's too. */
const TARGETS = { bc7: 7, astc: 10, bc1: 2, etc2: 0 };

/** Gives `transcode(file, format)`, which does as `KTX2Loader`'s worker and returns the levels. */
export async function startTranscoder() {
  // The script is CommonJS in a package of ES modules, so Node will not load it.
  const load = new Function('require', '__dirname', `${readFileSync(SCRIPT)}; return BASIS;`);
  const basis = await load(require, path.dirname(SCRIPT))();
  basis.initializeBasis();

  return (bytes, format) => {
    const file = new basis.KTX2File(bytes);
    if (!file.startTranscoding()) throw new Error('The transcoder refused the file.');
    const levels = Array.from({ length: file.getLevels() }, (_, level) => {
      const { origWidth: width, origHeight: height } = file.getImageLevelInfo(level, 0, 0);
      const data = new Uint8Array(file.getImageTranscodedSizeInBytes(level, 0, 0, TARGETS[format]));
      if (!file.transcodeImage(data, level, 0, 0, TARGETS[format], 0, -1, -1)) {
        throw new Error(`The transcoder failed on level ${level}.`);
      }
      return { data, width, height };
    });
    file.close();
    file.delete();
    return levels;
  };
}
