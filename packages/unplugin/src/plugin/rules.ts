import { realpathSync } from 'node:fs';
import path from 'node:path';
import picomatch from 'picomatch';
import { relativePath, withForwardSlashes } from '../files.js';
import type { SharedOptions } from '../models/options.js';
import type { Pattern, PluginOptions, PluginRule } from './settings.js';

/** The two names that a pattern is tried on. */
interface Names {
  relative: string;
  absolute: string;
}

/** `!(a|b)` is an extended glob, and no negation. */
export const NEGATION = /^!(?!\()/;

const isOutside = (relative: string) => relative.startsWith('../') || path.isAbsolute(relative);

/** Bundlers name a file by its real path, even when the root that they were given is a link. */
function namesOf(root: string, file: string): Names {
  let relative = relativePath(root, file);
  if (isOutside(relative)) {
    const fromRealRoot = relativePath(realpathSync(root), file);
    if (!isOutside(fromRealRoot)) relative = fromRealRoot;
  }
  return { relative, absolute: file.replaceAll('\\', '/') };
}

/** Tools disagree on the letter case of a Windows drive. */
const withUpperDrive = (text: string) => text.replace(/^[a-z]:\//, (drive) => drive.toUpperCase());

function matchesName(given: Pattern, file: string): boolean {
  // `search`, unlike `test`, keeps no state in a global expression.
  if (given instanceof RegExp) return file.search(given) >= 0;
  const [pattern, name] = [withForwardSlashes(given), file].map(withUpperDrive);
  const options = { dot: true, basename: !pattern.includes('/') };
  if (picomatch.isMatch(name, pattern, options)) return true;
  // Brackets are also parts of folders' names, as in `app/(game)/[level]`.
  const literal = pattern.replace(/(?<!\\)[()[\]|]/g, '\\$&');
  return literal !== pattern && picomatch.isMatch(name, literal, { ...options, nonegate: true });
}

/** Whether a relative glob matches only because of the folders above the project root. */
function matchesOnlyAbove(pattern: Pattern, { relative, absolute }: Names): boolean {
  if (pattern instanceof RegExp || isOutside(relative)) return false;
  // Braces may hold absolute paths.
  if (path.isAbsolute(pattern.replace(/^\{/, ''))) return false;
  return matchesName(pattern, absolute) && !matchesName(pattern, relative);
}

/** Whether a list selects a file: some plain pattern matches, if it has any, and no `!` does. */
function selects(
  list: Pattern | Pattern[],
  matches: (pattern: Pattern, negated: boolean) => boolean,
): boolean {
  const plain: Pattern[] = [];
  const negated: Pattern[] = [];
  for (const pattern of [list].flat()) {
    if (typeof pattern === 'string' && NEGATION.test(pattern)) negated.push(pattern.slice(1));
    else plain.push(pattern);
  }
  const isCandidate =
    plain.length > 0 ? plain.some((pattern) => matches(pattern, false)) : negated.length > 0;
  return isCandidate && !negated.some((pattern) => matches(pattern, true));
}

/** `matches` is told whether a match would leave the file out of the rule. */
function applies(
  { include, exclude = [] }: PluginRule,
  matches: (pattern: Pattern, excludes: boolean) => boolean,
): boolean {
  if (include !== undefined && !selects(include, matches)) return false;
  return !selects(exclude, (pattern, negated) => matches(pattern, !negated));
}

/** What the plugin's defaults and rules say of each file. */
export class Rules {
  private readonly warnedOf = new Set<Pattern>();

  constructor(
    private readonly options: PluginOptions,
    private readonly root: string,
  ) {}

  optionsFor(file: string, warn: (text: string) => void): SharedOptions {
    const { defaults, rules = [] } = this.options;
    const names = namesOf(this.root, file);
    const matching = rules.filter((rule) => this.isFor(rule, names, warn));
    return Object.assign({}, defaults, ...matching.map((rule) => rule.options));
  }

  private isFor(rule: PluginRule, names: Names, warn: (text: string) => void): boolean {
    const matches = (pattern: Pattern) =>
      matchesName(pattern, names.relative) || matchesName(pattern, names.absolute);
    const matchesWithin = (pattern: Pattern) =>
      matches(pattern) && !matchesOnlyAbove(pattern, names);

    // The folders above the root can bring a file into a rule, but never keep it out.
    const matchedAboveRoot: Pattern[] = [];
    const result = applies(rule, (pattern, excludes) => {
      if (matchesOnlyAbove(pattern, names)) matchedAboveRoot.push(pattern);
      return excludes ? matchesWithin(pattern) : matches(pattern);
    });
    if (!result) return false;

    const isAccident = !applies(rule, matchesWithin);
    if (!isAccident && applies(rule, matches)) return true;
    for (const pattern of matchedAboveRoot) {
      if (this.warnedOf.has(pattern)) continue;
      this.warnedOf.add(pattern);
      const outcome = isAccident
        ? 'The rule applies here, but would not in a checkout elsewhere.'
        : 'That does not exclude the file, so the rule applies.';
      warn(
        `The glob "${pattern}" matches ${names.relative} only through the folders above the ` +
          `project root (${this.root}). ${outcome} Start the glob with a folder of the project, ` +
          'such as src/, or make it absolute.',
      );
    }
    return true;
  }
}
