// Compiles the AssemblyScript kernels and embeds them in a module, so that users need no bundler
// setting.
import { mkdirSync, writeFileSync } from 'node:fs';
import { compileAssembly, textOf } from './compile-assembly.mjs';

const binary = await compileAssembly('assembly/index.ts', ['--initialMemory', '4']);

mkdirSync('src/generated', { recursive: true });
writeFileSync(
  'src/generated/wasm.ts',
  `export const WASM_TEXT: string = ${JSON.stringify(textOf(binary))};\n`,
);
console.log(`kernels: ${binary.length} bytes of WebAssembly`);
