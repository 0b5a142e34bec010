// Compiles the block encoders and embeds them in a module that only apps that compress download.
import { mkdirSync, writeFileSync } from 'node:fs';
import { compileAssembly } from './compile-assembly.mjs';

// Without `abort` the module has no imports.
const flags = ['--use', 'abort='];
const binary = await compileAssembly('assembly/blocks/index.ts', flags);

// Base64 would hide the binary's repeats from gzip.
const text = Buffer.from(binary).toString('hex');
mkdirSync('src/generated', { recursive: true });
writeFileSync('src/generated/encoders.ts', `export const ENCODERS_HEX: string = '${text}';\n`);
console.log(`encoders: ${binary.length} bytes of WebAssembly`);
