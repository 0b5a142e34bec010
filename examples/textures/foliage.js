import { clamp, mix, mixColors, shade } from './blend.js';
import { tilingNoise } from './noise.js';
import { Painting, step } from './painting.js';
import { seededRandom } from './random.js';

const SIZE = 1024;
const SHADED_LEAF = [30, 74, 36];
const LEAF = [78, 132, 44];
const SUNLIT_LEAF = [176, 196, 72];
const TWIG = [70, 56, 44];
const BARK = [226, 220, 204];

const leafProfile = (along) => Math.sin(Math.PI * along ** 0.75);

function growTree(random) {
  const limbs = [];
  const leaves = [];
  const crowding = new Map();

  /** Leaves grow only where there is light left, which spreads them evenly through the crown. */
  function claimRoom([x, y]) {
    const cell = Math.floor(y / 8) * SIZE + Math.floor(x / 8);
    crowding.set(cell, (crowding.get(cell) ?? 0) + 1);
    return crowding.get(cell) <= 3;
  }

  /** A hanging shoot with small leaves on alternate sides. */
  function addShoot(start, depth) {
    const count = Math.round(random(8, 17));
    const tint = random(-0.12, 0.12);
    let [at, angle] = [start, Math.PI + random(-1.3, 1.3)];
    for (let i = 0; i < count; i++) {
      angle = mix(angle, Math.PI, 0.16) + random(-0.1, 0.1);
      at = step(at, angle, random(5, 8));
      if (!claimRoom(at)) continue;
      // The sun is at the upper left.
      const light =
        0.6 + (512 - at[0]) / 1300 + (480 - at[1]) / 1700 + depth * 0.25 + tint + random(-0.1, 0.1);
      leaves.push({
        at,
        angle: angle + (i % 2 ? 1 : -1) * random(0.5, 1.3),
        length: random(4.4, 6.2),
        light,
        depth,
      });
    }
  }

  function addBranch(start, heading, length, radius, depth, forks) {
    const segments = Math.max(3, Math.round(length / 24));
    let [from, angle] = [start, heading];
    for (let i = 0; i < segments; i++) {
      const along = (i + 1) / segments;
      angle += random(-0.16, 0.16) + Math.sin(angle) * 0.05;
      const to = step(from, angle, length / segments);
      const thickness = mix(radius, 0.05, along);
      limbs.push({ from, to, radius: thickness });
      if (forks > 0 && along > 0.2) {
        const turn = (i % 2 ? 1 : -1) * random(0.45, 0.95);
        addBranch(
          to,
          angle + turn,
          length * mix(0.46, 0.2, along),
          thickness * 0.4,
          clamp(depth + random(-0.5, 0.5), -1, 1),
          forks - 1,
        );
      }
      addShoot(to, depth);
      from = to;
    }
  }

  const trunk = [];
  const SEGMENTS = 36;
  let from = [SIZE / 2, SIZE + 8];
  for (let i = 0; i < SEGMENTS; i++) {
    const along = i / SEGMENTS;
    const to = step(from, Math.sin(along * 9) * 0.07 + random(-0.04, 0.04), 25);
    const radius = mix(17, 1.5, along) + 6 * Math.max(0, 1 - along * 14);
    trunk.push({ from, to, radius });
    if (along > 0.3) {
      const height = (along - 0.3) / 0.7;
      const heading = (i % 2 ? 1 : -1) * (mix(1.05, 0.4, height) + random(-0.12, 0.12));
      addBranch(
        to,
        heading,
        mix(385, 85, height ** 1.6) * random(0.86, 1),
        radius * 0.26,
        random(-1, 1),
        2,
      );
    }
    from = to;
  }
  return { trunk, limbs, leaves: leaves.sort((a, b) => a.depth - b.depth) };
}

/** A weeping birch, as a cut-out. Its crown is airy, which is the hard case for mipmaps. */
export function drawFoliage() {
  const random = seededRandom(5);
  const { trunk, limbs, leaves } = growTree(random);
  const scars = tilingNoise(256, 16, 3, random);
  const painting = new Painting(SIZE);

  function paintLeaf({ at, angle, length, light }) {
    const color =
      light < 0.5
        ? mixColors(SHADED_LEAF, LEAF, light * 2)
        : mixColors(LEAF, SUNLIT_LEAF, light * 2 - 1);
    painting.stroke(
      at,
      step(at, angle, length),
      length * 0.19,
      (_, across) => shade(color, 1 + across * 0.14),
      leafProfile,
    );
  }
  function barkAt(_along, across, x, y) {
    const scar = scars[((y * 3) % 256) * 256 + (x % 256)] + (y / SIZE) ** 12 * 0.5;
    return shade(mixColors(BARK, TWIG, (scar - 0.15) * 6), 0.78 - across * 0.28);
  }

  leaves.filter((leaf) => leaf.depth < 0).forEach(paintLeaf);
  for (const { from, to, radius } of limbs)
    painting.stroke(from, to, radius, (_, across) => shade(TWIG, 1 - across * 0.3));
  for (const { from, to, radius } of trunk) painting.stroke(from, to, radius, barkAt);
  leaves.filter((leaf) => leaf.depth >= 0).forEach(paintLeaf);
  // Padded with green, as an artist would, so that a comparison shows lost coverage and not dark
  // rims.
  return painting.toImage(LEAF);
}
