// The cases whose output is pinned. Changing a case changes its checksum, so only ever add new
// groups.
import { createHash } from 'node:crypto';
import { seeded } from '../../../../test/support/random.js';
import { CHANNELS, FILTERS, KINDS, randomImage, TYPES, WRAPS } from './kinds.js';

const PRESETS = ['data', 'color', 'cutout', 'normal'];
const RESIZES = ['nearest', 'up', 'down', 'none'];
const SIZES = [
  { width: 64, height: 32 },
  { width: 57, height: 23 },
  { width: 13, height: 1 },
  { width: 1, height: 35 },
  { width: 7, height: 6, depth: 5 },
];

/** Noise in which about half of the texels, in patches, are fully transparent. */
export function patchyImage(random, size) {
  const { width, height, depth = 1 } = size;
  const data = random.bytes(width * height * depth * 4);
  for (let texel = 0; texel < data.length / 4; texel++) {
    const patch = Math.floor((texel % width) / 5) + Math.floor(texel / width / 3);
    if (patch % 2 === 0) data[texel * 4 + 3] = 0;
  }
  return { data, ...size };
}

function presetCases(preset, filter, random) {
  return SIZES.flatMap((size) =>
    RESIZES.map((resize) => [
      patchyImage(random, size),
      { preset, filter, resize, wrap: random.pick(WRAPS) },
    ]),
  );
}

function outputCases(type, random) {
  const outputs = KINDS.filter((output) => output.type === type);
  return outputs.flatMap((output) =>
    PRESETS.filter((preset) => preset !== 'normal' || output.format !== 'rg').map((preset) => [
      patchyImage(random, random.pick(SIZES)),
      { ...output, preset, filter: random.pick(FILTERS), dither: random() < 0.3 },
    ]),
  );
}

function inputCases(type, random) {
  const inputs = KINDS.filter((input) => input.type === type);
  return inputs.flatMap((input) => {
    const holdsNormals = /rg|bgr/.test(CHANNELS[input.format]);
    return PRESETS.filter((preset) => preset !== 'normal' || holdsNormals).flatMap((preset) =>
      ['box', random.pick(FILTERS)].map((filter) => [
        randomImage(random, input, random.pick(SIZES)),
        { preset, filter, resize: random.pick(RESIZES) },
      ]),
    );
  });
}

const EXTRAS = {
  premultiply: { premultiply: true },
  'premultiplied input': { alpha: 'premultiplied' },
  'independent alpha': { alpha: 'independent' },
  bleed: { bleed: true },
  'alphaTest 0.3': { alphaTest: 0.3 },
  'alphaTest 0.75 into rgba4444': { alphaTest: 0.75, type: 'rgba4444' },
  'display-p3': { colorSpace: 'display-p3' },
  flipY: { flipY: true },
  'maxSize and levels': { maxSize: 10, levels: 3 },
};

function extraCases(extra, random) {
  return ['color', 'cutout'].flatMap((preset) =>
    FILTERS.flatMap((filter) =>
      SIZES.map((size) => [patchyImage(random, size), { preset, filter, ...extra }]),
    ),
  );
}

function largeCases(preset, random) {
  return [
    [patchyImage(random, { width: 512, height: 512 }), { preset }],
    [patchyImage(random, { width: 600, height: 333 }), { preset, filter: 'mitchell' }],
  ];
}

/** By name: a function from a source of random numbers to a list of [image, options]. */
export const GROUPS = {};
for (const preset of PRESETS) {
  for (const filter of FILTERS) {
    GROUPS[`${preset}, ${filter}`] = (random) => presetCases(preset, filter, random);
  }
  GROUPS[`${preset}, large`] = (random) => largeCases(preset, random);
}
for (const type of Object.keys(TYPES)) {
  GROUPS[`into ${type}`] = (random) => outputCases(type, random);
  GROUPS[`from ${type}`] = (random) => inputCases(type, random);
}
for (const [name, extra] of Object.entries(EXTRAS)) {
  GROUPS[name] = (random) => extraCases(extra, random);
}

/** One checksum over the description and the levels of every chain in a group. */
export function checksumOfGroup(name, buildMipmaps) {
  const hash = createHash('sha256');
  const seed = createHash('sha256').update(name).digest().readUInt16LE();
  for (const [image, options] of GROUPS[name](seeded(seed))) {
    const { format, type, colorSpace, premultiplied, levels } = buildMipmaps(image, options);
    hash.update(JSON.stringify([format, type, colorSpace, premultiplied]));
    for (const { data, width, height, depth } of levels) {
      hash.update(`${width}x${height}x${depth}`).update(data);
    }
  }
  return hash.digest('hex').slice(0, 16);
}
