import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';
import { BAKE_OPTIONS } from '../packages/unplugin/dist/options.js';
import { parseQuery } from '../packages/unplugin/dist/plugin/query.js';
import { run } from '../packages/unplugin/test/support/cli.js';
import { REPO } from './support/browser.js';
import { flat, folderWith, png } from './support/images.js';
import { typeErrors } from './support/type-check.js';

const pages = globSync(['*.md', 'docs/*.md', 'packages/*/README.md', 'examples/README.md'], {
  cwd: REPO,
}).map((name) => ({ name, text: readFileSync(path.join(REPO, name), 'utf8') }));

function blocks(language) {
  return pages.flatMap(({ name, text }) =>
    [...text.matchAll(/^```(\w+)\n([\s\S]*?)^```/gm)]
      .filter(([, marked]) => language.test(marked))
      .map(([, marked, code], i) => ({ id: `${name.replace(/\W/g, '_')}_${i}`, marked, code })),
  );
}

test('every code block type-checks', () => {
  const code = blocks(/^(ts|tsx|js)$/);
  const root = folderWith({
    // What the snippets take for granted.
    'app.d.ts':
      "declare const renderer: import('three').WebGLRenderer; declare const material: import('three').MeshStandardMaterial;",
    ...Object.fromEntries(
      code.map(({ id, marked, code }) => [`${id}.${marked === 'tsx' ? 'tsx' : 'ts'}`, code]),
    ),
  });
  symlinkSync(path.join(REPO, 'node_modules'), path.join(root, 'node_modules'));
  expect(code.length).toBeGreaterThan(10);
  expect(typeErrors(root, ['node', 'vite/client'])).toBe('');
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
  const names = ['wall', 'wall_normal', 'grass', 'rock'];
  const cwd = folderWith(Object.fromEntries(names.map((name) => [`textures/${name}.png`, image])));
  expect(commands.length).toBeGreaterThan(3);
  for (const line of commands) {
    const { code, stderr } = await run(cwd, line.replaceAll("'", '').replace(/ +/g, ' '));
    expect({ line, code, stderr }).toEqual({ line, code: 0, stderr: '' });
  }
});

test('every link leads to a file, and every option is in the reference', () => {
  for (const { name, text } of pages) {
    for (const [, target] of text.matchAll(/\]\((?!https?:|#)([^)#]+)/g))
      expect(existsSync(path.join(REPO, path.dirname(name), target)), `${name}: ${target}`).toBe(
        true,
      );
  }
  const reference = pages.find(({ name }) => name === 'docs/options.md').text;
  expect(
    Object.keys(BAKE_OPTIONS).filter((option) => !reference.includes(`| \`${option}\``)),
  ).toEqual([]);
});
