// Cases for the options that came after the first release. Only ever add new groups.
import { createHash } from 'node:crypto';
import { seeded } from '../../../../test/support/random.js';
import { FILTERS, WRAPS } from './kinds.js';
import { patchyImage } from './pinned-cases.js';

const SIDES = [1, 6, 13, 32, 45];
const TYPES = [
  'unsigned_byte',
  'unsigned_byte',
  'unsigned_short',
  'half_float',
  'float',
  'rgba4444',
];
const MEANS = FILTERS.filter((filter) => filter !== 'min' && filter !== 'max');

const imageOf = (random, columns = 1) =>
  patchyImage(random, { width: columns * random.pick(SIDES), height: random.pick(SIDES) });
const cutOut = (coverage) => (random) => [
  imageOf(random),
  { preset: 'foliage', coverage, minSize: 2, alphaTest: random.pick([0.3, 0.5, 0.75]) },
];

const GROUPS = {
  drawn: cutOut('drawn'),
  adaptive: cutOut('adaptive'),
  local: cutOut('local'),
  roughness: (random) => [
    imageOf(random),
    { normalMap: imageOf(random), normalScale: 0.7, roughnessFactor: 0.6 },
  ],
  tiles: (random) => [imageOf(random, 3), { preset: 'cutout', tiles: [3, 1] }],
  keepBorder: (random) => [imageOf(random), { preset: 'color', keepBorder: true }],
  cube: (random) => [
    patchyImage(random, { width: 12, height: 12, depth: 6 }),
    { preset: 'cutout', layout: 'cube' },
  ],
  p3: (random) => [imageOf(random), { preset: 'color', colorSpace: 'display-p3' }],
  xy: (random) => [imageOf(random), { preset: 'normal', format: 'rg', type: 'unsigned_byte' }],
};

export const LATER_GROUPS = Object.keys(GROUPS);

function casesOf(name) {
  const random = seeded(name.length);
  return Array.from({ length: 16 }, () => {
    const [image, options] = GROUPS[name](random);
    const resize = random.pick(['nearest', 'none']);
    const usual = {
      type: random.pick(TYPES),
      filter: random.pick(MEANS),
      wrap: random.pick(WRAPS),
    };
    return [image, { resize, ...usual, ...options }];
  });
}

export function checksumOfLaterGroup(name, build) {
  const hash = createHash('sha256');
  for (const [image, options] of casesOf(name)) {
    for (const { data } of build(image, options).levels) hash.update(data);
  }
  return hash.digest('hex').slice(0, 16);
}
