import { read, write } from 'ktx-parse';
import { expect, test, vi } from 'vitest';
import { bakeImage, noise, png } from '../../../test/support/images.js';
import { Progress } from '../dist/cli/progress.js';
import { parseQuery } from '../dist/plugin/query.js';
import { manifestIn, project, run } from './support/cli.js';

const image = await png(noise(8, 8));

test.each([
  ['damaged', image.subarray(0, 60), /Image 3 of 3 \(.*c\.png\): The PNG image is damaged/],
  ['of another size', await png(noise(4, 4)), /Image 3 is 4x4.*c\.png.*image 1 is 8x8.*a\.png/],
])('a layer that is %s is named', async (_, file, message) => {
  const root = await project(['tx/a.png', 'tx/b.png'], { 'tx/c.png': file });
  expect((await run(root, 'bake tx -o out --layout array --name all')).stderr).toMatch(message);
});

test.each(['--max_size 4', '--MaxSize 4', '--Max-Size=4', '--max-size 4 --no-prune --noCache'])(
  '%s is understood',
  async (flags) => {
    const root = await project(['a.png']);
    expect(await run(root, `bake a.png -o out ${flags}`)).toMatchObject({ code: 0, stderr: '' });
    expect(manifestIn(root).textures['a.png'].width).toBe(4);
  },
);

test.each([
  ['--max-sise 4', 'Unknown flag --max-sise. Did you mean "max-size"?'],
  ['-max-size 4', 'Unknown flag -max-size. Did you mean --max-size?'],
  ['--prun', 'Unknown flag --prun. Did you mean "prune"?'],
  ['--max_size', '--max-size needs a value.'],
  ['--no-max-size', 'Invalid --no-max-size. --no- turns off a switch, and takes no value.'],
])('%s is explained', async (flags, message) => {
  expect(await run(await project(['a.png']), `bake a.png -o out ${flags}`)).toMatchObject({
    code: 2,
    stderr: `error: ${message}\nSee mipwright --help.\n`,
  });
});

test('a key with no value in a query is explained', () => {
  expect(() => parseQuery('?mipmaps&maxSize')).toThrow(/^maxSize needs a value/);
});

test('a message keeps its lines, but no escape sequence', () => {
  const write = vi.spyOn(process.stderr, 'write').mockImplementation(() => true);
  new Progress(0).error('one\r\ntwo\x1b[2J\n');
  const written = write.mock.calls.flat();
  write.mockRestore();
  expect(written).toContain('error: one\n  two?[2J\n');
});

test("another tool's KTX2 is not called baked", async () => {
  const ours = await bakeImage(noise(8, 8));
  const container = { ...read(ours), keyValue: { KTXwriter: 'toktx v4' } };
  const root = await project([], {
    'ours.ktx2': ours,
    'theirs.ktx2': write(container, { keepWriter: true }),
  });
  for (const line of ['bake FILE -o out', 'inspect FILE --compare', 'inspect FILE --bleed']) {
    const stderrOf = async (name) => (await run(root, line.replace('FILE', name))).stderr;
    expect(await stderrOf('ours.ktx2')).toMatch(/already baked/);
    expect(await stderrOf('theirs.ktx2')).toMatch(/a KTX2 texture from another tool/);
  }
});

test('a folder search names every image that it skips', async () => {
  const skipped = ['.hidden.png', 'a.jfif', 'a.png.bak', 'no-extension', 'two\nlines.png'];
  const others = { 'tx/._a.png': 'attributes', 'tx/a.xml': '<?xml version="1.0"?><a/>' };
  const root = await project(
    ['a.png', ...skipped].map((name) => `tx/${name}`),
    others,
  );
  const { stderr, stdout } = await run(root, 'bake tx -o out');
  const names = [...stderr.matchAll(/Skipped tx\/(.*?):/gs)].map(([, name]) =>
    name.replace('  ', ''),
  );
  expect(names).toEqual(skipped);
  expect(stdout).toContain('Left out 2 hidden or not images: *.xml, ._*');
});
