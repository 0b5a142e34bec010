import { existsSync, readFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const FLAGS = ['-O3', '--converge', '--enable', 'simd', '--runtime', 'stub', '--noAssert'];
// These warn of 64-bit memories and of exported helpers, neither of which our modules have.
const QUIET = ['--disableWarning', '112', '--disableWarning', '201'];

/** The WebAssembly binary of an AssemblyScript entry file. `rewrite` may change each source. */
export async function compileAssembly(entry, flags, rewrite = (source) => source) {
  let binary;
  const { error } = await asc.main([entry, '--outFile', 'out.wasm', ...FLAGS, ...QUIET, ...flags], {
    stderr: process.stderr,
    // A checkout on Windows may have other line ends.
    readFile: (name) =>
      existsSync(name) ? rewrite(readFileSync(name, 'utf8').replaceAll('\r\n', '\n')) : null,
    writeFile(_name, contents) {
      binary = contents;
    },
  });
  if (error) throw error;
  return binary;
}

/**
 * Base64 would hide the binary's repeats from gzip. Here a byte is one printable character, after a
 * second one that adds 80, 160 or 240 to it. Adding 8 first makes SIMD's prefix, 0xfd, a short one.
 */
function printable(character) {
  const byte = (character.charCodeAt(0) + 8) & 0xff;
  const high = byte < 80 ? [] : [114 + Math.floor(byte / 80)];
  return String.fromCharCode(...high, 35 + (byte % 80));
}

/** The exports' names stay as they are, between marks, since gzip meets them again in the script. */
export function textOf(binary) {
  const names = WebAssembly.Module.exports(new WebAssembly.Module(binary)).map(({ name }) => name);
  const longestFirst = names.sort((a, b) => b.length - a.length);
  return Buffer.from(binary)
    .toString('latin1')
    .split(new RegExp(`(${longestFirst.join('|')})`))
    .map((piece, i) => (i % 2 ? piece : [...piece].map(printable).join('')))
    .join('!');
}
