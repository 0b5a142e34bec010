// Compiles the block encoders and embeds them in a module that only apps that compress download.
import { mkdirSync, writeFileSync } from 'node:fs';
import { compileAssembly, textOf } from './compile-assembly.mjs';

const LOOP_TO_UNROLL =
  /^( *)\/\/ @unroll\n\1for \(let pair = 0; pair < PAIRS; pair\+\+\) (\{\n[\s\S]*?\n\1\}|.*;)$/gm;

/**
 * Writes out the eight turns of each loop over a plane that is marked `@unroll`. AssemblyScript
 * cannot, and V8 moves the work before such a loop into its every turn.
 */
function unroll(source) {
  const unrolled = source.replace(LOOP_TO_UNROLL, (_loop, _indent, body) =>
    Array.from({ length: 8 }, (_, pair) => `{ const pair = ${pair}; ${body} }`).join('\n'),
  );
  if (unrolled.includes('// @unroll')) throw new Error('@unroll must precede a loop over PAIRS.');
  return unrolled;
}

const FLAGS = [
  // Without `abort` the module has no imports.
  ['--use', 'abort='],
  ['--use', '__alloc=assembly/blocks/allocator/allocate'],
  ['--initialMemory', '6'],
  // The functions of one source file are alike, so gzip gains where they lie together.
  ['--runPasses', 'reorder-functions-by-name'],
];
const binary = await compileAssembly('assembly/blocks/index.ts', FLAGS.flat(), unroll);

mkdirSync('src/generated', { recursive: true });
writeFileSync(
  'src/generated/encoders-binary.ts',
  `export const ENCODERS_TEXT: string = ${JSON.stringify(textOf(binary))};\n`,
);
console.log(`encoders: ${binary.length} bytes of WebAssembly`);
