import path from 'node:path';
import { errorAbout, messageOf } from '@mipwright/core/internal';
import { Baker } from '../baking/baker.js';
import { defaultCacheDir } from '../baking/cache.js';
import { Report } from '../baking/report.js';
import { extensionOf } from '../encodings/index.js';
import { bakeModelFile } from '../models/bake-model.js';
import { forImage } from '../models/options.js';
import { reportModel } from '../models/report.js';
import { parseArguments, usageError } from './arguments.js';
import { type Found, findInputs, shardFilter } from './inputs/find-inputs.js';
import {
  isModelOutput,
  modelOptionsOf,
  type PlannedOutput,
  planOutputs,
} from './inputs/planned-outputs.js';
import { updateManifest } from './output/manifest.js';
import { merge } from './output/merge.js';
import { OutputFolder } from './output/output-folder.js';
import { prune } from './output/prune.js';
import { Progress } from './progress.js';
import { deferInterrupts } from './signals.js';

function reportSearch({ empty, skipped, others }: Found, log: Progress): void {
  for (const file of [...skipped.keys()].sort())
    log.warn(`Skipped ${path.relative('', file) || '.'}: ${skipped.get(file)}.`);
  if (others.size > 0) {
    const kinds = new Set([...others].map((file) => kindOf(path.basename(file))));
    log.info(`Left out ${others.size} hidden or not images: ${[...kinds].sort().join(', ')}`);
  }
  for (const argument of empty)
    log.error(`${argument}: No image files match. Check the path or pattern.`);
}

function kindOf(name: string): string {
  if (name.startsWith('._')) return '._*';
  return name.startsWith('.') || !path.extname(name) ? name : `*${path.extname(name)}`;
}

/** Lists what was written in the manifest. Given every shard's outputs, it prunes too. */
async function record(
  folder: OutputFolder,
  log: Progress,
  outputs?: PlannedOutput[],
): Promise<void> {
  const { written } = folder;
  await updateManifest(folder.path, async (earlier, save) => {
    for (const { name } of await folder.dropLost()) {
      log.error(
        `${name}: Another run pruned or replaced its output. Give runs with different options ` +
          'an --out folder each, or run them one after the other.',
      );
    }
    const listings = await merge(folder.path, earlier, written, log);
    if (!outputs) return listings;
    const names = new Set(outputs.map(({ name }) => name));
    return prune(listings, { folder: folder.path, written, names, save }, log);
  });
}

/** Returns the exit code. */
export async function bakeCommand(args: string[]): Promise<number> {
  const {
    inputs: named,
    flags,
    options,
  } = parseArguments(args, {
    out: 'string',
    base: 'string',
    name: 'string',
    prune: 'boolean',
    shard: 'string',
    'cache-dir': 'string',
    'no-cache': 'boolean',
  });
  const {
    out,
    base,
    name: oneName,
    shard = '1/1',
    'cache-dir': cacheDir = defaultCacheDir(process.cwd()),
  } = flags as Record<string, string | undefined>;
  if (named.length === 0) throw usageError('Name the files, folders or globs to bake.');
  if (!out) throw usageError('Name the output folder with --out <dir>.');
  if (base === '') throw usageError('--base needs a value.');
  const inShard = shardFilter(shard);
  const found = await findInputs(named, base);
  const outputs = planOutputs(found, options, oneName);
  const modelOptions = modelOptionsOf(outputs, options);
  const inputs = outputs.filter(inShard);
  const folder = await OutputFolder.open(
    out,
    found.inputs.map(({ file }) => file),
  );

  const baker = new Baker(flags['no-cache'] ? false : path.resolve(cacheDir));
  const report = new Report((preset) => `Bake it with --preset ${preset}.`);
  const progress = new Progress(inputs.length);
  reportSearch(found, progress);
  if (options.encode === 'webp' && !modelOptions.encode && inputs.some(isModelOutput))
    progress.info('Beside images, models ignore --encode webp. Bake them in a run of their own.');
  // With a drive unmounted or a submodule missing, every source would look deleted.
  const mayPrune = flags.prune && found.missing.length === 0;
  if (flags.prune && !mayPrune)
    progress.warn(`Nothing is pruned, because ${found.missing[0]} is missing.`);

  const bakeImage = ({ name, sources }: PlannedOutput) =>
    baker.bake({ sources, options: forImage(options) }, async (baked) => {
      const { bytes, hash, info } = baked;
      // The source's extension stays, so wall.png and wall.jpg cannot collide.
      const output = name + extensionOf(info);
      if (await folder.write({ section: 'textures', name, output, sources, bytes, hash, info }))
        report.add(name, options, baked, progress);
    });
  const bakeModel = async ({ name, sources }: PlannedOutput) => {
    const onProgress = (message: string) => progress.info(`${name}: ${message}`);
    const baked = await bakeModelFile(
      { file: sources[0], options: modelOptions, onProgress },
      baker,
    );
    const { bytes, hash } = baked;
    const output = name.endsWith('.glb') ? name : `${name}.glb`;
    if (await folder.write({ section: 'models', name, output, sources, bytes, hash, info: {} }))
      reportModel(name, baked, progress);
  };
  const bakeOne = (planned: PlannedOutput) =>
    (isModelOutput(planned) ? bakeModel(planned) : bakeImage(planned))
      .catch((error) => progress.error(errorAbout(planned.name, error).message))
      .finally(() => progress.step());

  return deferInterrupts(async (interrupt) => {
    const isWhole = await Promise.race([
      Promise.all(inputs.map(bakeOne)).then(() => true),
      interrupt.then(() => false),
    ]);
    await folder.close();
    const prunes = mayPrune && isWhole;
    // A run that came to nothing leaves no new manifest behind.
    if (
      folder.written.length > 0 ||
      (isWhole && progress.errors === 0) ||
      (prunes && folder.hasEntries)
    ) {
      await record(folder, progress, prunes ? outputs : undefined).catch((error) =>
        progress.error(`The manifest was not updated. ${messageOf(error)}`),
      );
    }
    const count = folder.written.length;
    const failed = progress.errors > 0 ? `, ${progress.errors} failed` : '';
    progress.info(`${count} baked into ${out}${failed}${isWhole ? '' : ', interrupted'}`);
    return isWhole && progress.errors === 0 ? 0 : 1;
  });
}
