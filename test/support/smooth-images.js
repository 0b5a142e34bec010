// Generated images that blocks can hold well, and that differ from top to bottom.

function imageOf(width, height, texelAt) {
  const data = new Uint8Array(width * height * 4);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) data.set(texelAt(x / width, y / height), (y * width + x) * 4);
  }
  return { data, width, height };
}

export function sunset(width, height = width, alphaAt = () => 255) {
  return imageOf(width, height, (u, v) => [
    40 + 200 * v,
    128 + 60 * Math.sin(9 * u + 4 * v),
    220 - 180 * v,
    alphaAt(u, v),
  ]);
}

/** Tangent-space normals. With `zSign` -1 they face inward, as some do in object space. */
export function ripples(side, zSign = 1) {
  return imageOf(side, side, (u, v) => {
    const [x, y] = [0.5 * Math.sin(4 * Math.PI * u), 0.4 * Math.cos(2 * Math.PI * v)];
    const z = zSign * Math.sqrt(1 - x * x - y * y);
    return [...[x, y, z].map((part) => Math.round(127.5 + 127.5 * part)), 255];
  });
}
