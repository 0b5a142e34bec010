import { MipmapError } from '@mipwright/core';

/** `floor` is a major and a minor number. A version that cannot be read is let through. */
export function checkVersion(engine: string, version: string, floor: `${number}.${number}`): void {
  const [major, minor] = String(version).split('.').map(Number);
  const [leastMajor, leastMinor] = floor.split('.').map(Number);
  if (!(major < leastMajor || (major === leastMajor && minor < leastMinor))) return;
  throw new MipmapError(
    'unsupported',
    `The ${engine} adapter needs ${engine} ${floor} or later, and this is ${version}. Update it.`,
  );
}
