import { createRequire } from 'node:module';
import { MipmapError } from '@mipwright/core';

/** From the running script, since a monorepo may hold several. */
function runningVersion(): string | undefined {
  try {
    return createRequire(process.argv[1])('next/package.json').version;
  } catch {
    // Some other tool is reading the config.
    return undefined;
  }
}

/** The peer range cannot say this: it would stop older apps from installing the CLI. */
export function checkNextVersion(): void {
  const version = runningVersion();
  if (version === undefined) return;
  const [major, minor] = version.split('.').map(Number);
  if (major > 16 || (major === 16 && minor >= 2)) return;
  throw new MipmapError(
    'unsupported',
    `withMipwright needs Next.js 16.2 or later, whose Turbopack can match an import's query, and ` +
      `this is ${version}. Upgrade, or build with webpack and add @mipwright/unplugin/webpack.`,
  );
}
