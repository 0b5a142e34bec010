/**
 * The normal map of a square of heights that tiles. It follows OpenGL's convention, which is also
 * Three's: green points to the top of the picture.
 */
export function normalsOf(heights, size) {
  const data = new Uint8ClampedArray(size * size * 3);
  const heightAt = (x, y) => heights[((y + size) % size) * size + ((x + size) % size)];
  for (let y = 0, at = 0; y < size; y++) {
    for (let x = 0; x < size; x++, at += 3) {
      const nx = (heightAt(x - 1, y) - heightAt(x + 1, y)) / 2;
      const ny = (heightAt(x, y + 1) - heightAt(x, y - 1)) / 2;
      const scale = 127.5 / Math.sqrt(nx * nx + ny * ny + 1);
      data[at] = 127.5 + nx * scale;
      data[at + 1] = 127.5 + ny * scale;
      data[at + 2] = 127.5 + scale;
    }
  }
  return { data, size, channels: 3 };
}
