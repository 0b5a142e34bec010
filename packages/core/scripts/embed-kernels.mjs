// Compiles the AssemblyScript kernels and embeds them in a module, so that users need no bundler
// setting.
import { mkdirSync, writeFileSync } from 'node:fs';
import { compileAssembly } from './compile-assembly.mjs';

const binary = await compileAssembly('assembly/index.ts', ['--initialMemory', '4']);

/**
 * Base64 would hide the binary's repeats from gzip. Here a byte is one printable character, after a
 * second one that adds 80, 160 or 240 to it. Adding 8 first makes SIMD's prefix, 0xfd, a short one.
 */
function printable(character) {
  const byte = (character.charCodeAt(0) + 8) & 0xff;
  const high = byte < 80 ? [] : [114 + Math.floor(byte / 80)];
  return String.fromCharCode(...high, 35 + (byte % 80));
}

// The kernels' names stay as they are, between marks, since gzip meets them again in the script.
const names = WebAssembly.Module.exports(new WebAssembly.Module(binary)).map(({ name }) => name);
const longestFirst = names.sort((a, b) => b.length - a.length);
const text = Buffer.from(binary)
  .toString('latin1')
  .split(new RegExp(`(${longestFirst.join('|')})`))
  .map((piece, i) => (i % 2 ? piece : [...piece].map(printable).join('')))
  .join('!');

mkdirSync('src/generated', { recursive: true });
writeFileSync(
  'src/generated/wasm.ts',
  `export const WASM_TEXT: string = ${JSON.stringify(text)};\n`,
);
console.log(`kernels: ${binary.length} bytes of WebAssembly`);
