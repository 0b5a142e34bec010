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
