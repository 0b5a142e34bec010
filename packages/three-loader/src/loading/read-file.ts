import type { MipChain } from '@mipwright/core';
import {
  chainOf,
  firstLevelWithin,
  identify,
  longestSide,
  readHeader,
  SNIFFED_BYTES,
  storedLevels,
} from '@mipwright/core/internal';
import { sizeLimit, unlimitedSide, warnIfShrunk } from '../renderer.js';
import type { Download } from './download.js';
import { type Job, run } from './job.js';
import { loadUastc } from './uastc.js';

/**
 * `progressive` shows these levels first, so they do not queue for a worker. Decoding WebP starts
 * too slowly for that.
 */
const MOST_TEXELS_ON_THE_PAGE = 32 * 32;

async function readImage(job: Job, file: Download, isSvg: boolean): Promise<void> {
  file.stopRecording();
  const chunks = await file.source.takeRest();
  const gpu = await job.gpu();
  const {
    progressive: _progressive,
    worker: _worker,
    createWorker: _createWorker,
    ...settings
  } = job.settings;
  const options = { ...settings, flipY: job.texture.wantsFlip, maxSize: sizeLimit(gpu, settings) };
  // Only a document can draw SVG.
  const chain = await run(
    job,
    { kind: 'image', chunks, gpu, options, ignoreProfile: job.ignoreProfile },
    isSvg,
  );
  warnIfShrunk(gpu, settings, unlimitedSide(chain, settings));
  job.texture.show(chain);
}

/** Returns the first level that was read. */
async function readBaked(job: Job, file: Download): Promise<number> {
  const contents = await readHeader(file.source);
  const gpu = await job.gpu();
  const maxSize = sizeLimit(gpu, job.settings);
  const first = firstLevelWithin(contents, maxSize);
  warnIfShrunk(gpu, job.settings, longestSide(contents.info));
  if (contents.coding === 'uastc') {
    await loadUastc(job, file, contents, first, maxSize);
    return first;
  }

  file.stopRecording();
  const flipY = job.texture.wantsFlip;
  let levels: MipChain['levels'] = [];
  for await (const [index, chunks] of storedLevels(file.source, contents, first)) {
    const { width, height } = contents.levels[index];
    const task = { kind: 'level', chunks, gpu, contents, index, maxSize, flipY } as const;
    const part = await run(
      job,
      task,
      contents.coding !== 'webp' && width * height <= MOST_TEXELS_ON_THE_PAGE,
    );
    levels = [...part.levels, ...levels];
    if (job.settings.progressive || index === first) job.texture.show(chainOf(part, levels));
  }
  return first;
}

/**
 * Fills the job's texture from a plain image or a baked file. Returns whether it read the whole
 * file.
 */
export async function readFile(job: Job, file: Download): Promise<boolean> {
  const kind = identify(await file.source.peek(SNIFFED_BYTES));
  if (kind === 'ktx2' || kind === 'mipw') return (await readBaked(job, file)) === 0;
  await readImage(job, file, kind === 'svg');
  return true;
}
