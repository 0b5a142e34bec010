import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';
import { withSection } from '../bench/results.mjs';
import { BAKE_OPTIONS } from '../packages/unplugin/dist/options.js';
import { parseQuery } from '../packages/unplugin/dist/plugin/query.js';
import { run } from '../packages/unplugin/test/support/cli.js';
import { REPO } from './support/browser.js';
import { flat, folderWith, png } from './support/images.js';
import { codeBlocksOf, readPage } from './support/manual.js';
import { quadModel, toGlb } from './support/models.js';
import { typeErrors } from './support/type-check.js';

const MOST_WORDS = 13_000;
const MANUAL = ['README.md', 'CONTRIBUTING.md', 'docs/*.md'];
const pagesOf = (globs) =>
  globSync(globs, { cwd: REPO }).map((name) => ({ name, text: readPage(name) }));
const pages = pagesOf([...MANUAL, '{packages/*,examples}/README.md', 'bench/results.md']);

function blocks(languages) {
  return pages.flatMap(({ name, text }) =>
    codeBlocksOf(text)
      .filter((block) => languages.test(block.language))
      .map((block, i) => ({ id: `${name.replace(/\W/g, '_')}_${i}`, ...block })),
  );
}

function anchorsOf(markdown) {
  return [...markdown.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test('the manual is short', () => {
  const isTableRule = (word) => /^[|:-]*$/.test(word);
  const words = pagesOf(MANUAL).flatMap(({ text }) => text.split(/\s+/));
  const count = words.filter((word) => !isTableRule(word)).length;
  expect(count).toBeGreaterThan(MOST_WORDS / 2);
  expect(count).toBeLessThanOrEqual(MOST_WORDS);
});

test('the benchmark rewrites one section of its results, and keeps the others', () => {
  const before = '# Results\n\n## peaks\n\n1\n\n## peak\n\n### Old\n\n2\n\n## models\n\n3\n';
  expect(withSection(before, 'peak', '4')).toBe(before.replace('### Old\n\n2', '4'));
  expect(withSection(before, 'blocks', '4')).toBe(`${before}\n## blocks\n\n4\n`);
});

test('every code block type-checks', () => {
  const code = blocks(/^(ts|tsx|js)$/);
  const root = folderWith({
    // What the snippets take for granted.
    'app/globals.d.ts': `declare const renderer: import('three').WebGLRenderer;
      declare const scene: import('three').Scene;
      declare const material: import('three').MeshStandardMaterial;`,
    ...Object.fromEntries(
      code.map(({ id, language, code }) => [
        `app/${id}.${language === 'tsx' ? 'tsx' : 'ts'}`,
        code,
      ]),
    ),
  });
  symlinkSync(path.join(REPO, 'node_modules'), path.join(root, 'node_modules'));
  // The names of an install from git.
  mkdirSync(path.join(root, 'app/node_modules'));
  symlinkSync(REPO, path.join(root, 'app/node_modules/mipwright'));
  expect(code.length).toBeGreaterThan(10);
  expect(typeErrors(path.join(root, 'app'), ['node', 'vite/client'])).toBe('');
});

test('every import query and JSON block is valid', () => {
  const queries = blocks(/./).flatMap(({ code }) =>
    [...code.matchAll(/(\?[^'?]*mipmaps[^']*)'/g)].map(([, query]) => query),
  );
  expect(queries.length).toBeGreaterThan(5);
  for (const query of queries) expect(() => parseQuery(query), query).not.toThrow();
  for (const { id, code } of blocks(/^json$/)) expect(() => JSON.parse(code), id).not.toThrow();
});

test('every mipwright command runs', async () => {
  const commands = blocks(/^(sh|json)$/).flatMap(({ code }) =>
    [...code.matchAll(/mipwright ((?:bake|inspect) [^"\n#]+)/g)].map(([, line]) => line.trim()),
  );
  const image = await png(flat([9, 9, 9, 255]));
  const names = ['wall', 'wall_normal'];
  const material = { pbrMetallicRoughness: { baseColorTexture: { index: 0 } } };
  const cwd = folderWith({
    ...Object.fromEntries(names.map((name) => [`textures/${name}.png`, image])),
    'ship.glb': toGlb(quadModel([await png(flat([9, 9, 9, 255], 128))], [material])),
  });
  expect(commands.length).toBeGreaterThan(3);
  for (const line of commands) {
    const { code, stderr } = await run(cwd, line.replaceAll("'", '').replace(/ +/g, ' '));
    expect({ line, code, stderr }).toEqual({ line, code: 0, stderr: '' });
  }
});

test('every link leads to a file and its heading, and every option is in the reference', () => {
  for (const { name, text } of pages) {
    for (const [link, target, anchor] of text.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)/g)) {
      const file = target ? path.join(path.dirname(name), target) : name;
      expect(existsSync(path.join(REPO, file)), `${name}: ${link}`).toBe(true);
      if (anchor) expect(anchorsOf(readPage(file)), `${name}: ${link}`).toContain(anchor);
    }
  }
  const reference = pages.find(({ name }) => name === 'docs/options.md').text;
  expect(
    Object.keys(BAKE_OPTIONS).filter((option) => !reference.includes(`| \`${option}\``)),
  ).toEqual([]);
});
