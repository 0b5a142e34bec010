// Slow: runs every bundler.
import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { readMipmaps } from '@mipwright/core';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { folderWith, noise, png } from '../../../test/support/images.js';
import { Rules } from '../dist/plugin/rules.js';
import { BUNDLERS, warningsOf } from './support/bundlers.js';

const FILES = ['a.png', 'ui/a.png', 'x/a.jpg', 'x/data/b.png'];

function tryRule(rule, root, files = FILES) {
  const warnings = [];
  const rules = new Rules({ rules: [{ ...rule, options: { bleed: true } }] }, root);
  const matched = files.filter(
    (name) => rules.optionsFor(path.resolve(root, name), (text) => warnings.push(text)).bleed,
  );
  return { matched, warnings };
}

test.each([
  [{ include: ['**/*.png', '!**/ui/**'] }, ['a.png', 'x/data/b.png']],
  [{ include: ['!ui/**', '*.png'] }, ['a.png', 'x/data/b.png']],
  [{ include: '!**/ui/**' }, ['a.png', 'x/a.jpg', 'x/data/b.png']],
  [{ include: ['!ui/**', '!*.jpg'] }, ['a.png', 'x/data/b.png']],
  [{ include: [/\.png$/g, '!./x/**'] }, ['a.png', 'ui/a.png']],
  [{ include: '!(a).png' }, ['x/data/b.png']],
  [{ include: [] }, []],
  [{ include: '*.png', exclude: ['ui/**', /\/data\//] }, ['a.png']],
  [{ include: '*.png', exclude: '/game/ui/**' }, ['a.png', 'x/data/b.png']],
  [{ exclude: ['x/**', '!*.jpg'] }, ['a.png', 'ui/a.png', 'x/a.jpg']],
  [{ include: '/game/x/**', exclude: [] }, ['x/a.jpg', 'x/data/b.png']],
  [{ include: '**/data/**' }, ['x/data/b.png']],
])('the rule %o', (rule, matched) => {
  expect(tryRule(rule, '/game')).toEqual({ matched, warnings: [] });
});

test.each(['app/(game)/[level]/**', '/my game (2)/app/**', '**/\\(game\\)/**'])(
  "%s takes brackets as parts of folders' names",
  (include) => {
    const files = ['app/(game)/[level]/a.png', 'b.png'];
    expect(tryRule({ include }, '/my game (2)', files).matched).toEqual([files[0]]);
  },
);

describe('under a folder named data', () => {
  test('a relative glob still matches through it, with one warning', () => {
    expect(tryRule({ include: '**/data/**' }, '/data/game')).toEqual({
      matched: FILES,
      warnings: [expect.stringMatching(/"\*\*\/data\/\*\*" matches a\.png only.*\/data\/game/)],
    });
  });

  test.each([{ include: '!**/data/**' }, { exclude: '**/data/**' }])(
    '%o excludes only within the project',
    (rule) => {
      expect(tryRule(rule, '/data/game')).toEqual({
        matched: FILES.slice(0, 3),
        warnings: [expect.stringContaining('does not exclude')],
      });
    },
  );

  test.each([['/data/**'], [/\/data\//], [['**/data/**', '*.{png,jpg}']]])(
    '%o is no accident',
    (include) => {
      expect(tryRule({ include }, '/data/game')).toEqual({ matched: FILES, warnings: [] });
    },
  );

  test('nor is a match of a file outside the root', () => {
    const root = path.join(folderWith({ 'data/game/main.js': '' }), 'data/game');
    const matched = ['../a.png'];
    expect(tryRule({ include: '**/data/**' }, root, matched)).toEqual({ matched, warnings: [] });
  });
});

test('a root that is a link matches files by their real paths', () => {
  const folder = folderWith({ 'real/ui/a.png': '' });
  symlinkSync(path.join(folder, 'real'), path.join(folder, 'link'));
  const files = [path.join(folder, 'real/ui/a.png')];
  expect(tryRule({ include: 'ui/**' }, path.join(folder, 'link'), files).matched).toEqual(files);
});

/** The width of each baked file that the bundle names, by its source's stem. */
async function widths(root) {
  const dist = path.join(root, 'dist');
  const code = readFileSync(path.join(dist, 'main.js'), 'utf8');
  const found = {};
  for (const name of readdirSync(dist, { recursive: true })) {
    if (!name.endsWith('.ktx2') || !code.includes(path.basename(name))) continue;
    const { levels } = await readMipmaps(readFileSync(path.join(dist, name)));
    found[path.basename(name).split('-')[0]] = levels[0].width;
  }
  return found;
}

describe.each(Object.entries(BUNDLERS))('%s', (name, bundler) => {
  test('applies ! and exclude, and warns of a match above the root', async () => {
    const names = ['wall', 'ui/icon', 'sky/cloud'];
    const files = {
      'data/game/main.js': names
        .map((file, i) => `import t${i} from './${file}.png?mipmaps'; console.log(t${i});`)
        .join('\n'),
    };
    for (const [i, file] of names.entries()) {
      files[`data/game/${file}.png`] = await png(noise(16, 16, i + 1));
    }
    const root = path.join(folderWith(files), 'data/game');
    // Rollup and Rolldown take the working folder for the root.
    const cwd = vi.spyOn(process, 'cwd').mockReturnValue(root);
    onTestFinished(() => cwd.mockRestore());
    const rules = [
      { include: '**/data/**', options: { maxSize: 8 } },
      { include: ['**/*.png', '!**/ui/**'], exclude: 'sky/**', options: { maxSize: 2 } },
    ];
    const warnings = await warningsOf(bundler, root, { options: { rules } });
    expect(await widths(root)).toEqual({ wall: 2, icon: 8, cloud: 8 });
    expect(warnings).toEqual([expect.stringContaining('"**/data/**"')]);
  });

  test("the bundler's own cache follows a change of the plugin's options", async () => {
    const image = await png(noise(16, 16));
    const root = folderWith({
      'main.js': `import a from './a.png?mipmaps';
        import b from './node_modules/kit/b.png?mipmaps';
        console.log(a, b);`,
      'a.png': image,
      'node_modules/kit/b.png': await png(noise(16, 16, 9)),
    });
    const directory = path.join(root, 'kept');
    let last;
    const build = async (options) => {
      rmSync(path.join(root, 'dist'), { recursive: true, force: true });
      const cache = {
        webpack: { type: 'filesystem', cacheDirectory: directory },
        rspack: { type: 'persistent', version: 'mine', storage: { type: 'filesystem', directory } },
        rollup: last?.cache,
      }[name];
      last = await bundler.build(root, { options, ...(cache && { config: { cache } }) });
      return widths(root);
    };
    const rule = (include) => ({ rules: [{ include, options: { maxSize: 2 } }] });
    expect(await build({ defaults: { maxSize: 8 } })).toEqual({ a: 8, b: 8 });
    expect(existsSync(directory)).toBe(name.endsWith('pack'));
    expect(await build({ defaults: { maxSize: 8 } })).toEqual({ a: 8, b: 8 });
    expect(await build({ defaults: { maxSize: 4 } })).toEqual({ a: 4, b: 4 });
    expect(await build(rule(/a\.png/))).toEqual({ a: 2, b: 16 });
    expect(await build(rule(/b\.png/))).toEqual({ a: 16, b: 2 });
  });
});
