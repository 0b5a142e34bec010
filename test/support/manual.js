import { readFileSync } from 'node:fs';
import path from 'node:path';
import { REPO } from './browser.js';

export const readPage = (name) => readFileSync(path.join(REPO, name), 'utf8');

export function codeBlocksOf(markdown) {
  const blocks = [...markdown.matchAll(/^```(\w+)\n([\s\S]*?)^```/gm)];
  return blocks.map(([, language, code]) => ({ language, code }));
}
