import { readFileSync } from 'node:fs';
import { MipmapError } from '@mipwright/core';
import { messageOf, type optionTypes } from '@mipwright/core/internal';
import { IMAGE_OR_MODEL_OPTIONS } from '../models/options.js';
import { flagName, usageError } from './arguments.js';
import { bakeCommand } from './bake-command.js';
import { inspectCommand } from './inspect-command.js';
import { surviveLostOutput } from './signals.js';

function help(): string {
  const flags = Object.entries<optionTypes.OptionType<unknown>>(IMAGE_OR_MODEL_OPTIONS).map(
    ([name, { expected }]) =>
      `  --${flagName(name).padEnd(15)} ${expected}`.replace(
        /(?=.{101})(.{1,100}) /g,
        `$1\n${' '.repeat(20)}`,
      ),
  );
  return `Usage:
  mipwright bake <files, folders or globs> --out <dir> [options]
  mipwright inspect <file> [--sheet <out.png> | --compare] [options]

bake writes one file for each image or glTF model, and a manifest.json:
  --out, -o         the output folder
  --base            the folder that output names are relative to
  --name            with --layout: bake all the inputs, in order, as one texture of this name
  --prune           remove outputs whose source is gone, or that another extension superseded
  --shard           i/n bakes only the i-th of n even parts
  --cache-dir       default: node_modules/.cache/mipwright
  --no-cache        neither read nor write the cache

inspect lists the levels of a baked file, or those an image would get:
  --sheet           also draw them into a PNG
  --compare         what each encoding would cost, and what it would lose

Options, as in an import's query:
${flags.join('\n')}

Exit code: 0 if all went well, 1 if a file failed, 2 for a mistake in the command.`;
}

/** Runs the `mipwright` command and returns its exit code. */
export async function runCommand(args: string[]): Promise<number> {
  const [command, ...rest] = args;
  try {
    if (args.includes('--help') || args.includes('-h') || command === 'help') console.log(help());
    else if (command === '--version')
      console.log(
        JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')).version,
      );
    else if (command === 'bake') return await bakeCommand(rest);
    else if (command === 'inspect') return await inspectCommand(rest);
    else
      throw usageError(
        `${command ? `Unknown command ${JSON.stringify(command)}` : 'No command given'}. Use bake or inspect.`,
      );
    return 0;
  } catch (error) {
    const isUsage = error instanceof MipmapError && error.code === 'invalid-option';
    console.error(`error: ${messageOf(error)}${isUsage ? '\nSee mipwright --help.' : ''}`);
    return isUsage ? 2 : 1;
  }
}

/** The same, as all that this process does. */
export function main(args: string[]): Promise<number> {
  surviveLostOutput();
  return runCommand(args);
}
