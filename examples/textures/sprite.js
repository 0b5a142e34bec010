import { mixColors, shade } from './blend.js';
import { Painting, step } from './painting.js';
import { seededRandom } from './random.js';

const SIZE = 128;
const CENTRE = [SIZE / 2, SIZE / 2];
const PETALS = 11;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

const petalProfile = (along) => 0.3 + 0.7 * Math.sin(along * 2.1);

/** A pale blossom with black under its zero alpha, which is what many image editors write. */
export function drawSprite() {
  const random = seededRandom(8);
  const painting = new Painting(SIZE);
  for (const [turn, reach, heart, tip] of [
    [0.5, 54, [232, 84, 140], [255, 176, 204]],
    [0, 48, [250, 130, 176], [255, 208, 226]],
  ]) {
    for (let i = 0; i < PETALS; i++) {
      const angle = ((i + turn) / PETALS) * 2 * Math.PI + random(-0.04, 0.04);
      const colorAt = (along, across) =>
        shade(mixColors(heart, tip, along * 1.3), 0.98 + 0.025 * Math.cos(across * 8));
      painting.stroke(
        step(CENTRE, angle, 10),
        step(CENTRE, angle, reach + random(-2, 2)),
        6.5,
        colorAt,
        petalProfile,
      );
    }
  }
  painting.stroke(CENTRE, CENTRE, 15, () => [214, 132, 24]);
  for (let i = 0; i < 70; i++) {
    const floret = step(CENTRE, i * GOLDEN_ANGLE, Math.sqrt(i) * 1.7);
    painting.stroke(floret, floret, 1.4, () => mixColors([255, 226, 92], [250, 184, 40], i / 70));
  }
  return painting.toImage([0, 0, 0]);
}
