/** A seeded source of numbers in [0, 1), with helpers. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b9) | 1;
  const random = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  random.int = (least, most) => least + Math.floor(random() * (most - least + 1));
  random.pick = (values) => values[random.int(0, values.length - 1)];
  random.bytes = (length) => new Uint8Array(length).map(() => random() * 256);
  return random;
}
