import { parseArgs } from 'node:util';
import { MipmapError } from '@mipwright/core';
import { optionTypes, spelling } from '@mipwright/core/internal';
import {
  IMAGE_OR_MODEL_OPTIONS,
  parseSharedOptions,
  type SharedOptions,
} from '../models/options.js';

export interface Arguments {
  inputs: string[];
  /** The command's own flags; a switch is true or false. */
  flags: Record<string, string | boolean | undefined>;
  options: SharedOptions;
}

const OPTION_TYPES: [string, optionTypes.OptionType<unknown>][] =
  Object.entries(IMAGE_OR_MODEL_OPTIONS);

export function flagName(option: string): string {
  return option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function usageError(message: string): MipmapError {
  return new MipmapError('invalid-option', message);
}

/** Gives each flag its one declared spelling, so that the parser knows which take a value. */
function respell(args: string[], flags: Record<string, unknown>): string[] {
  const names = Object.keys(flags);
  const find = (name: string) =>
    names.find((known) => spelling.fold(known) === spelling.fold(name));
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  return args.map((word, i) => {
    const [, dashes, name, value = ''] = /^(--?)([a-z][\w-]+)(=.*)?$/is.exec(word) ?? [];
    if (!name || i > end) return word;
    const negated = /^no[_-]?(.+)/i.exec(name)?.[1];
    const known = find(name) ?? (negated && find(negated) && `no-${find(negated)}`);
    if (!known) return word;
    if (dashes === '-') throw usageError(`Unknown flag ${word}. Did you mean --${known}?`);
    return `--${known}${value}`;
  });
}

function unknownFlag(flag: string, names: string[]): MipmapError {
  return usageError(`Unknown flag ${flag}.${spelling.didYouMean(flag, names)}`);
}

/**
 * Every baking option is a flag, as `--max-size 512` or `--maxSize=512`. A switch may stand alone,
 * take a value, or be turned off as `--no-bleed`. `own` says which of the command's flags take a
 * value.
 */
export function parseArguments(
  args: string[],
  own: Record<string, 'string' | 'boolean'>,
): Arguments {
  const declared: Record<string, { type: 'string' | 'boolean'; short?: string }> = {};
  for (const [name, { isSwitch }] of OPTION_TYPES)
    declared[flagName(name)] = { type: isSwitch ? 'boolean' : 'string' };
  for (const [name, type] of Object.entries(own))
    declared[name] = { type, ...(name === 'out' && { short: 'o' }) };
  const words = respell(args, declared);
  const { tokens } = parseArgs({ args: words, options: declared, strict: false, tokens: true });

  const parsed: Arguments = { inputs: [], flags: {}, options: {} };
  for (let i = 0; i < tokens.length; i++) {
    const token = tokens[i];
    if (token.kind === 'positional') parsed.inputs.push(token.value);
    if (token.kind !== 'option') continue;
    let { name, value } = token;
    if (!Object.hasOwn(declared, name)) {
      const negated = name.startsWith('no-') ? name.slice(3) : '';
      if (!Object.hasOwn(declared, negated))
        throw unknownFlag(words[token.index].split('=')[0], Object.keys(declared));
      if (declared[negated].type === 'string' || value !== undefined)
        throw usageError(
          `Invalid ${words[token.index]}. --no- turns off a switch, and takes no value.`,
        );
      [name, value] = [negated, 'false'];
    }
    const lacksValue = value === undefined || (!token.inlineValue && value.startsWith('--'));
    if (declared[name].type === 'string' && lacksValue)
      throw usageError(`${token.rawName} needs a value.`);
    if (Object.hasOwn(own, name)) {
      parsed.flags[name] = own[name] === 'string' ? value : readSwitch(token.rawName, value);
      continue;
    }
    const next = tokens[i + 1];
    if (value === undefined && next?.kind === 'positional' && isSwitchValue(next.value)) {
      value = next.value;
      i++;
    }
    Object.assign(parsed.options, parseSharedOptions({ [name]: value ?? true }));
  }
  return parsed;
}

function readSwitch(flag: string, value: string | undefined): boolean {
  const isOn = value === undefined || optionTypes.onOrOff.read(value);
  if (isOn === undefined) throw usageError(`Invalid ${flag}: "${value}". Use true or false.`);
  return isOn;
}

/** Whether the word after a switch is its value, as in `--alpha-test 0.3`, rather than a file. */
function isSwitchValue(word: string): boolean {
  return optionTypes.onOrOff.read(word) !== undefined || /^\d*\.\d+$/.test(word);
}
