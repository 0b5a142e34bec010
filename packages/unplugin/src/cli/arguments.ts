import { parseArgs } from 'node:util';
import { MipmapError } from '@mipwright/core';
import { optionTypes } from '@mipwright/core/internal';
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
  for (const [name, { isSwitch }] of OPTION_TYPES) {
    for (const spelling of [name, name.toLowerCase(), flagName(name)])
      declared[spelling] = { type: isSwitch ? 'boolean' : 'string' };
  }
  for (const [name, type] of Object.entries(own))
    declared[name] = { type, ...(name === 'out' && { short: 'o' }) };
  const { tokens } = parseArgs({ args, options: declared, strict: false, tokens: true });

  const parsed: Arguments = { inputs: [], flags: {}, options: {} };
  for (let i = 0; i < tokens.length; i++) {
    const token = tokens[i];
    if (token.kind === 'positional') parsed.inputs.push(token.value);
    if (token.kind !== 'option') continue;
    let { name, value } = token;
    const lacksValue = value === undefined || (!token.inlineValue && value.startsWith('--'));
    if (declared[name]?.type === 'string' && lacksValue)
      throw usageError(`${token.rawName} needs a value.`);
    if (Object.hasOwn(own, name)) {
      parsed.flags[name] = own[name] === 'string' ? value : readSwitch(token.rawName, value);
      continue;
    }
    const next = tokens[i + 1];
    if (name.startsWith('no-') && value === undefined) [name, value] = [name.slice(3), 'false'];
    else if (value === undefined && next?.kind === 'positional' && isSwitchValue(next.value)) {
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
