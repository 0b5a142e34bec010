import { MipmapError } from '@mipwright/core';

type MajorAndMinor = `${number}.${number}`;

/** False for a version that cannot be read. */
export function isOlder(version: string, than: MajorAndMinor): boolean {
  const [major, minor] = String(version).split('.').map(Number);
  const [leastMajor, leastMinor] = than.split('.').map(Number);
  return major < leastMajor || (major === leastMajor && minor < leastMinor);
}

export function checkVersion(engine: string, version: string, floor: MajorAndMinor): void {
  if (!isOlder(version, floor)) return;
  throw new MipmapError(
    'unsupported',
    `The ${engine} adapter needs ${engine} ${floor} or later, and this is ${version}. Update it.`,
  );
}
