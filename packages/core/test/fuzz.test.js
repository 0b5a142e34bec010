// Slow: reads thousands of damaged files.
import { buildMipmaps, loadMipmaps, MipmapError, readMipmaps, writeKtx2 } from '@mipwright/core';
import { decodeImage } from '@mipwright/unplugin/bake';
import { read, write } from 'ktx-parse';
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { bakeImage, noise, quarters } from '../../../test/support/images.js';
import { seeded } from '../../../test/support/random.js';
import { eachInTiers } from '../../../test/support/tiers.js';
import { pack, randomValues } from './support/kinds.js';

/** The same levels as another tool would sign them: no record of ours, so no checksums. */
function asForeign(file) {
  return write({ ...read(file), keyValue: {} });
}

/** The bytes that each level must hold, going by the chain's own size, format and type. */
function levelBytes({ levels, width, height, depth, format, type }) {
  const kind = { format, type };
  const texelBytes = pack(randomValues(seeded(1), kind, 1), { width: 1 }, kind).data.byteLength;
  return levels.map((_, level) =>
    [width, height, depth].reduce((bytes, side) => bytes * Math.max(1, side >> level), texelBytes),
  );
}

const FILES = {
  raw: () => writeKtx2(buildMipmaps(noise(8, 4), { preset: 'color' })),
  zstd: () => bakeImage(quarters(16), { type: 'half' }),
  webp: () => bakeImage(quarters(4), { encode: 'webp' }),
  planes: () => bakeImage(noise(4, 2), { encode: 'webp' }),
  source: () => bakeImage(quarters(4), { encode: 'source' }),
  foreign: async () => asForeign(await bakeImage(quarters(16))),
};

function serveChunks(chunks) {
  const queue = [...chunks];
  const body = new ReadableStream(
    { pull: (stream) => (queue.length > 0 ? stream.enqueue(queue.shift()) : stream.close()) },
    { highWaterMark: 0 },
  );
  vi.stubGlobal('fetch', async () => new Response(body));
  return queue;
}
afterEach(() => vi.unstubAllGlobals());

const isQuick = (name) => name === 'raw' || name === 'foreign';

eachInTiers(
  describe,
  Object.keys(FILES),
  isQuick,
)('a %s file', (name) => {
  let file;
  let chain;
  beforeAll(async () => {
    file = new Uint8Array(await FILES[name]());
    chain = await readMipmaps(file, { decodeImage });
  });

  test('streams alike wherever the chunks break', async () => {
    const splits = Array.from(file, (_, at) => [file.slice(0, at), file.slice(at)]);
    for (const chunks of [...splits, Array.from(file, (byte) => Uint8Array.of(byte))]) {
      serveChunks(chunks);
      expect(await loadMipmaps('/a', { decodeImage })).toEqual(chain);
    }
  });

  test('reports levels smallest first, and reads no further than maxSize needs', async () => {
    const unread = serveChunks(Array.from(file, (byte) => Uint8Array.of(byte)));
    const widths = [];
    const small = await loadMipmaps(
      { url: '/a' },
      {
        decodeImage,
        maxSize: 2,
        onLevel: ({ levels }) => widths.push(levels.map(({ width }) => width)),
      },
    );
    expect(widths).toEqual([[1], [2, 1]]);
    expect(small.levels).toEqual(chain.levels.slice(-2));
    expect(unread.length).toBeGreaterThan(0);
  });

  test('is refused when cut anywhere', async () => {
    for (let length = 0; length < file.length; length++) {
      await expect(readMipmaps(file.subarray(0, length), { decodeImage })).rejects.toBeInstanceOf(
        MipmapError,
      );
    }
  });

  test('gives a MipmapError or the right chain when damaged, and the next read is right', async () => {
    const random = seeded(11);
    let refused = 0;
    let accepted = 0;
    for (let round = 0; round < 2500; round++) {
      const damaged = file.slice();
      const at = random.int(0, file.length - 4);
      if (random() < 0.5) damaged[at] ^= 1 << random.int(0, 7);
      else
        new DataView(damaged.buffer).setUint32(
          at & ~3,
          random.pick([0, 1, 17, 65536, 2 ** 31, 2 ** 32 - 1, random.int(0, 2000)]),
          true,
        );
      const result = await readMipmaps(damaged, { decodeImage }).catch((error) => error);
      if (result instanceof Error) {
        expect(result, `byte ${at}`).toBeInstanceOf(MipmapError);
        refused++;
      } else if (name === 'foreign') {
        // Nothing vouches for such a file's pixels, but they must fill their levels.
        expect(
          result.levels.map(({ data }) => data.byteLength),
          `byte ${at}`,
        ).toEqual(levelBytes(result));
        accepted++;
      } else if (JSON.stringify(result) !== JSON.stringify(chain))
        expect(result, `byte ${at}`).toEqual(chain);
    }
    expect(refused).toBeGreaterThan(500);
    if (name === 'foreign') expect(accepted).toBeGreaterThan(100);
    expect(await readMipmaps(file, { decodeImage })).toEqual(chain);
  });
});

test('a file from a newer release says to update', async () => {
  const file = Buffer.from(FILES.raw());
  file.write('"version":2', file.indexOf('"version":1'));
  await expect(readMipmaps(file)).rejects.toMatchObject({
    code: 'unsupported',
    message: expect.stringMatching(/newer mipwright/),
  });
});

test('loadMipmaps stops on its signal, naming the URL', async () => {
  serveChunks([FILES.raw()]);
  const controller = new AbortController();
  const loading = loadMipmaps('/a.ktx2', {
    signal: controller.signal,
    onLevel: () => controller.abort(),
  });
  await expect(loading).rejects.toMatchObject({
    code: 'aborted',
    message: expect.stringContaining('/a.ktx2'),
  });
});
