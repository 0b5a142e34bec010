import { clamp, mix } from './blend.js';

/**
 * A square, transparent sheet to paint antialiased shapes on. Colours are [r, g, b] from 0 to 255.
 */
export class Painting {
  constructor(size) {
    this.size = size;
    this.premultiplied = new Float32Array(size * size * 4);
  }

  dab(x, y, color, alpha) {
    const at = (y * this.size + x) * 4;
    for (let c = 0; c < 4; c++)
      this.premultiplied[at + c] = mix(this.premultiplied[at + c], color[c] ?? 255, alpha);
  }

  /** Paints a round-ended line. `along` runs from 0 to 1, and `across` from -1 to 1. */
  stroke([x0, y0], [x1, y1], radius, colorAt, profile = (_along) => 1) {
    const [dx, dy] = [x1 - x0, y1 - y0];
    const pixelRange = (a, b) => [
      Math.max(0, Math.floor(Math.min(a, b) - radius - 1)),
      Math.min(this.size - 1, Math.max(a, b) + radius + 1),
    ];
    const [[left, right], [top, bottom]] = [pixelRange(x0, x1), pixelRange(y0, y1)];
    for (let y = top; y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const [px, py] = [x + 0.5 - x0, y + 0.5 - y0];
        const along = clamp((px * dx + py * dy) / (dx * dx + dy * dy || 1));
        const distance = Math.sqrt((px - along * dx) ** 2 + (py - along * dy) ** 2);
        const alpha = clamp(radius * profile(along) - distance + 0.5);
        if (alpha === 0) continue;
        const across = clamp((py * dx - px * dy) / (Math.hypot(dx, dy) * radius || 1), -1, 1);
        this.dab(x, y, colorAt(along, across, x, y), alpha);
      }
    }
  }

  /** Straight-alpha RGBA, with `hiddenColor` wherever alpha is zero. */
  toImage(hiddenColor) {
    const data = new Uint8ClampedArray(this.premultiplied.length);
    for (let at = 0; at < data.length; at += 4) {
      const alpha = this.premultiplied[at + 3];
      data[at + 3] = alpha;
      for (let c = 0; c < 3; c++)
        data[at + c] = data[at + 3] ? (this.premultiplied[at + c] * 255) / alpha : hiddenColor[c];
    }
    return { data, size: this.size, channels: 4 };
  }
}

/** The point `distance` away from another. An angle of 0 is up, and angles grow clockwise. */
export const step = ([x, y], angle, distance) => [
  x + Math.sin(angle) * distance,
  y - Math.cos(angle) * distance,
];
