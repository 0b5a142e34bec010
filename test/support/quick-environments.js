import { readFileSync } from 'node:fs';
import path from 'node:path';
import { REPO } from './browser.js';

const FEWER = { GGX_SAMPLES: 4, INTEGRATION_SIZE: 4 };

function withFewSamples(build) {
  const file = `node_modules/three/build/${build}`;
  let source = readFileSync(path.join(REPO, file), 'utf8');
  for (const [name, value] of Object.entries(FEWER)) {
    const constant = new RegExp(`const ${name} = \\d+;`);
    if (!constant.test(source)) throw new Error(`${file} no longer has ${name}.`);
    source = source.replace(constant, `const ${name} = ${value};`);
  }
  return [`/repo/${file}`, source];
}

/**
 * Routes for a Three.js that blurs an environment with few samples: a software GPU needs seconds
 * for them all. It blurs its own copy, so our texture is read as ever. For tests that compare two
 * environments, and not for those that judge how one looks.
 */
export const QUICK_ENVIRONMENTS = Object.fromEntries(
  ['three.module.js', 'three.webgpu.js'].map(withFewSamples),
);
