import { createHash } from 'node:crypto';
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

/** They have no say in a baked file's bytes. */
const NOT_CODECS = ['picomatch', 'piscina', 'tinyglobby', 'unplugin'];

/** A package's `exports` need not list its manifest. */
function findManifest(name: string, dependent: string): string | undefined {
  const require = createRequire(dependent);
  const folders = require.resolve.paths(name) ?? [];
  const found = folders.map((folder) => path.join(folder, name, 'package.json')).find(existsSync);
  try {
    return realpathSync(found ?? require.resolve(`${name}/package.json`));
  } catch {
    return undefined;
  }
}

/** The name and version of a package and of all that is installed for it, without loading any. */
function installedVersions(root: string): string[] {
  const manifests = new Set([root]);
  const versions: string[] = [];
  for (const file of manifests) {
    const manifest = JSON.parse(readFileSync(file, 'utf8'));
    versions.push(`${manifest.name}@${manifest.version}`);
    for (const name of Object.keys({
      ...manifest.dependencies,
      ...manifest.optionalDependencies,
    })) {
      const found = NOT_CODECS.includes(name) ? undefined : findManifest(name, file);
      if (found) manifests.add(found);
    }
  }
  return versions;
}

/** A hash of our own code, since two commits may share a version number, and of the codecs' versions. */
export const ENGINE_VERSION = createHash('sha256')
  .update(readFileSync(new URL('../engine-version.txt', import.meta.url)))
  .update(installedVersions(fileURLToPath(new URL('../../package.json', import.meta.url))).join())
  .digest('hex');
