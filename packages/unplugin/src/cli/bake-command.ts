import path from 'node:path';
import type { BakedMipmaps } from '@mipwright/core';
import { errorAbout } from '@mipwright/core/internal';
import { Baker } from '../baking/baker.js';
import { defaultCacheDir } from '../baking/cache.js';
import { Report } from '../baking/report.js';
import { extensionOf } from '../encodings/index.js';
import { removeAbandonedDrafts, writeAtomically } from '../files.js';
import { parseArguments, usageError } from './arguments.js';
import { findInputs, type Input, shardFilter } from './inputs.js';
import { manifestPath, readManifest, updateManifest } from './manifest.js';
import { Progress } from './progress.js';

/** Returns the exit code. */
export async function bakeCommand(args: string[]): Promise<number> {
  const {
    inputs: named,
    flags,
    options,
  } = parseArguments(args, {
    out: 'string',
    shard: 'string',
    'cache-dir': 'string',
    'no-cache': 'boolean',
  });
  const {
    out,
    shard = '1/1',
    'cache-dir': cacheDir = defaultCacheDir(process.cwd()),
  } = flags as Record<string, string | undefined>;
  if (named.length === 0) throw usageError('Name the files, folders or globs to bake.');
  if (!out) throw usageError('Name the output folder with --out <dir>.');
  const inShard = shardFilter(shard);
  // A manifest that cannot be updated should stop the run before the work, not after it.
  await readManifest(manifestPath(out));
  await removeAbandonedDrafts(out);
  const found = await findInputs(named);
  const inputs = found.inputs.filter(inShard);

  const baker = new Baker(flags['no-cache'] ? false : path.resolve(cacheDir));
  const report = new Report();
  const progress = new Progress(inputs.length);
  const textures = new Map<string, BakedMipmaps>();
  for (const argument of found.empty)
    progress.error(`${argument}: No image files match. Check the path or pattern.`);

  const bakeOne = ({ file, name }: Input) =>
    baker.bake({ sources: [file], options }, async (baked) => {
      // The source's extension stays, so wall.png and wall.jpg cannot collide.
      const output = name + extensionOf(baked.info);
      await writeAtomically(path.join(out, output), baked.bytes);
      textures.set(name, {
        url: output.split('/').map(encodeURIComponent).join('/'),
        ...baked.info,
      });
      report.add(name, options, baked, progress);
    });
  await Promise.all(
    inputs.map((input) =>
      bakeOne(input)
        .catch((error) => progress.error(errorAbout(input.name, error).message))
        .finally(() => progress.step()),
    ),
  );

  const failed = inputs.length - textures.size + found.empty.length;
  if (textures.size > 0 || failed === 0) await updateManifest(out, textures);
  progress.info(`${textures.size} baked into ${out}${failed > 0 ? `, ${failed} failed` : ''}`);
  return failed > 0 ? 1 : 0;
}
