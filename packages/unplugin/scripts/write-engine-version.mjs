// Hashes the built code of core and of this package, so that any change to either empties the
// cache.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';

const hash = createHash('sha256');
for (const file of globSync(['../core/dist/**/*.js', 'dist/**/*.js']).sort())
  hash.update(readFileSync(file));
writeFileSync('dist/engine-version.txt', hash.digest('hex'));
