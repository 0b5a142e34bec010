// Our blocks beside our own Basis bakes of the same levels, transcoded to the same GPU format.
import { buildMipmaps } from '@mipwright/core';
import { compressChain } from '@mipwright/core/blocks';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { bakeImage } from '../../../../test/support/images.js';
import { describeShared, shared } from '../../../../test/support/shared.js';
import { startTranscoder } from '../../../../test/support/transcoder.js';
import {
  alphaPsnr,
  colorPsnr,
  drawnCoverage,
  GENERATED,
  meanAngle,
  rgbaOf,
} from '../support/block-maps.js';
import { startGpuDecoder } from '../support/gpu-decoder.js';

let gpu;
let transcode;
beforeAll(async () => {
  [gpu, transcode] = await Promise.all([startGpuDecoder(), startTranscoder()]);
});
afterAll(() => gpu?.close());

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

/** A map's level 0, and functions that give it after our blocks and after Basis's. */
async function contestOf(load, preset) {
  const image = await load();
  const options = { preset, resize: 'none', flipY: false };
  const chain = buildMipmaps(image, options);
  const bakes = {};
  return {
    source: chain.levels[0],
    ours: (format) => gpu.decode(compressChain(chain, format).levels[0], format),
    async basis(encode, format) {
      bakes[encode] ??= await bakeImage(image, { ...options, encode });
      return gpu.decode(transcode(bakes[encode], format)[0], format);
    },
  };
}

/** `maps` has a list of functions that load an image for each kind, and `whole` uncropped cut-outs. */
function meetsTheTargets(maps) {
  const PRESETS = {
    color: 'color',
    grey: 'data',
    packed: 'data',
    cutout: 'cutout',
    normal: 'normal',
  };
  const contests = {};
  beforeAll(async () => {
    for (const [kind, preset] of Object.entries(PRESETS)) {
      contests[kind] = await Promise.all(maps[kind].map((load) => contestOf(load, preset)));
    }
  });

  async function gainsOver(encode, kind, format, score) {
    const gains = [];
    for (const { source, ours, basis } of contests[kind]) {
      gains.push(score(source, await ours(format)) - score(source, await basis(encode, format)));
    }
    return gains;
  }

  describe.each([
    ['bc7', 'bc5', 'bc1'],
    ['astc', 'eac_rg11', 'etc2'],
  ])('%s, %s and %s', (format, withoutZ, small) => {
    test.each([
      ['color', 'colour', colorPsnr, 0.75, 1.25],
      ['grey', 'colour', colorPsnr, 0.75, 1.25],
      ['packed', 'colour', colorPsnr, 1.5, 1.5],
      ['cutout', 'colour', colorPsnr, 1, 1.75],
      ['cutout', 'alpha', alphaPsnr, 1, 1.75],
    ])('%s maps are near UASTC in %s', async (kind, _, score, meanLoss, worstLoss) => {
      const gains = await gainsOver('uastc', kind, format, score);
      expect(mean(gains), `${gains}`).toBeGreaterThan(-meanLoss);
      expect(Math.min(...gains), `${gains}`).toBeGreaterThan(-worstLoss);
    });

    test("normals are within 1.2 of UASTC's angle with z, and 0.8 without", async () => {
      const angles = { uastc: [], withZ: [], withoutZ: [] };
      for (const { source, ours, basis } of contests.normal) {
        angles.uastc.push(meanAngle(source, await basis('uastc', format), true));
        angles.withZ.push(meanAngle(source, await ours(format), true));
        angles.withoutZ.push(meanAngle(source, await ours(withoutZ), false));
      }
      expect(mean(angles.withZ) / mean(angles.uastc)).toBeLessThan(1.2);
      expect(mean(angles.withoutZ) / mean(angles.uastc)).toBeLessThan(0.8);
    });

    test('half a byte a texel is 2 dB above ETC1S', async () => {
      expect(mean(await gainsOver('etc1s', 'color', small, colorPsnr))).toBeGreaterThan(2);
    });

    test('what an alpha test draws shifts by at most 0.6 points, down to level 6', async () => {
      for (const load of maps.whole) {
        const chain = buildMipmaps(await load(), { preset: 'cutout' });
        const { levels } = compressChain(chain, format);
        for (let level = 0; level <= 6; level++) {
          const drawn = drawnCoverage(await gpu.decode(levels[level], format));
          const shift = Math.abs(drawn - drawnCoverage(chain.levels[level]));
          expect(shift, `level ${level}`).toBeLessThan(0.6);
        }
      }
    });
  });
}

describe('generated maps', () => {
  const generated = (side, ...names) => names.map((name) => () => GENERATED[name](side));
  meetsTheTargets({
    color: generated(256, 'stone', 'discs'),
    grey: generated(128, 'grey'),
    packed: generated(128, 'packed'),
    cutout: generated(256, 'leaves', 'smoke'),
    normal: generated(128, 'bumps'),
    whole: [...generated(1024, 'leaves'), ...generated(512, 'leaves')],
  });
});

describeShared('real maps', () => {
  const open = (name) => sharp(shared(`images/${name}`), { ignoreIcc: true });
  // Bakes are slow, so each map gives a square from its middle.
  const middleOf = (name) => async () => {
    const { width, height } = await open(name).metadata();
    const [left, top] = [width, height].map((side) => ((side - 384) >> 1) & ~15);
    return rgbaOf(open(name).extract({ left, top, width: 384, height: 384 }));
  };
  const cutouts = ['Leav_material_baseColor', 'pine_color', 'paint'].map(
    (name) => `cutout/${name}.png`,
  );
  meetsTheTargets({
    color: [
      'colour/dutch_ship_medium_hull_diff_1k.jpg',
      'colour/dutch_ship_medium_rigging_diff_1k.jpg',
      'colour/u76c0g_bliznaca_srgb8.png',
    ].map(middleOf),
    grey: [middleOf('jpeg/flower.gray.jpg')],
    packed: [middleOf('normal/dutch_ship_medium_rigging_arm_1k.jpg')],
    cutout: cutouts.map(middleOf),
    normal: ['normal/dutch_ship_medium_rigging_nor_gl_1k.jpg', 'normal/scifi_2_normal.png'].map(
      middleOf,
    ),
    whole: cutouts.map((name) => () => rgbaOf(open(name))),
  });
});
