import { readFileSync } from 'node:fs';
import path from 'node:path';
import { REPO } from './browser.js';

const SAMPLES = 'const GGX_SAMPLES = 256;';

function withFewSamples(build) {
  const file = `node_modules/three/build/${build}`;
  const source = readFileSync(path.join(REPO, file), 'utf8');
  if (!source.includes(SAMPLES)) throw new Error(`${file} no longer has "${SAMPLES}"`);
  return [`/repo/${file}`, source.replace(SAMPLES, 'const GGX_SAMPLES = 4;')];
}

/**
 * Routes for a Three.js that blurs an environment with few samples: a software GPU needs seconds
 * for all 256. It blurs its own copy, so our texture is read as ever. For tests that compare two
 * environments, and not for those that judge how one looks.
 */
export const QUICK_ENVIRONMENTS = Object.fromEntries(
  ['three.module.js', 'three.webgpu.js'].map(withFewSamples),
);
