/** Letter case, a GL_ prefix and word separators do not matter. */
export function fold(word: string): string {
  return word
    .trim()
    .toLowerCase()
    .replace(/^gl[_-]/, '')
    .replace(/[_-]/g, '');
}

export function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++)
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + (a[i] === b[j] ? 0 : 1)));
    above = row;
  }
  return above[b.length];
}

export function didYouMean(given: string, words: readonly string[]): string {
  const distances = words.map((word) => editDistance(fold(given.slice(0, 64)), fold(word)));
  return ` Did you mean "${words[distances.indexOf(Math.min(...distances))]}"?`;
}
