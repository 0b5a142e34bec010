// Encoding a chain's blocks, beside merely transcoding our UASTC file of the same map.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { buildMipmaps } from '@mipwright/core';
import { compressChain } from '@mipwright/core/blocks';
import { bake } from '@mipwright/unplugin/bake';
import sharp from 'sharp';
import { GENERATED } from '../packages/core/test/support/block-maps.js';
import { startTranscoder } from '../test/support/transcoder.js';
import { median, printTable, raceFully, timed } from './measure.mjs';

const SIDE = 512;

async function uastcOf({ data, width, height }, preset) {
  const folder = mkdtempSync(path.join(tmpdir(), 'mipwright-bench-'));
  try {
    const file = path.join(folder, 'map.png');
    await sharp(data, { raw: { width, height, channels: 4 } }).toFile(file);
    return (await bake(file, { preset, encode: 'uastc' })).bytes;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function blocks() {
  const transcode = await startTranscoder();
  const rows = [];
  for (const [map, name, preset, limit, others] of [
    ['colour', 'stone', 'color', 0.9, ['bc1', 'etc2']],
    ['drawing', 'discs', 'color', 0.9, []],
    ['cut-out', 'leaves', 'cutout', 1.3, []],
    ['normals', 'bumps', 'normal', undefined, ['bc5', 'eac_rg11']],
  ]) {
    const image = await GENERATED[name](SIDE);
    const chain = buildMipmaps(image, { preset });
    const file = await uastcOf(image, preset);
    const megatexels =
      chain.levels.reduce((sum, { width, height }) => sum + width * height, 0) / 1e6;
    for (const format of ['bc7', 'astc', ...others]) {
      const { ours, transcoder } = await raceFully({
        ours: timed(() => compressChain(chain, format)),
        transcoder: !others.includes(format) && timed(() => transcode(file, format)),
      });
      const row = { map, format, 'ms a megatexel': ours.median / megatexels };
      const beside = transcoder && {
        transcoder: transcoder.median / megatexels,
        // Round by round, since a shared machine's speed changes from second to second.
        ratio: median(ours.rounds.map((ms, round) => ms / transcoder.rounds[round])),
        'at most': limit,
      };
      rows.push({ ...row, ...beside });
    }
  }
  printTable(`Blocks of a ${SIDE}x${SIDE} chain, beside Three's transcoder on UASTC`, rows);
}
