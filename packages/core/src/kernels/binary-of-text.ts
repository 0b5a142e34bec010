/** An embedded WebAssembly module. `scripts/compile-assembly.mjs` says how the text is made. */
export function binaryOf(text: string): Uint8Array<ArrayBuffer> {
  const binary = new Uint8Array(text.length);
  let length = 0;
  text.split('!').forEach((piece, index) => {
    const isName = index % 2 === 1;
    for (let i = 0; i < piece.length; i++) {
      const code = piece.charCodeAt(i);
      if (isName) binary[length++] = code;
      else if (code > 114) binary[length] = 80 * (code - 114);
      else binary[length++] += code - 35 - 8;
    }
  });
  return binary.subarray(0, length);
}
