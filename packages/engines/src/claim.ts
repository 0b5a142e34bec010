// Which files a registered adapter takes, and which it leaves to the engine.

/** Our KTX2 files have named their writer by this point. */
export const CLAIM_BYTES = 4096;

const VK_FORMAT_AT = 12;

/** The extension of a URL that may be a baked file's. A `data:` URL shows how its file starts. */
export function bakedExtension(url: string): string | undefined {
  if (url.startsWith('data:')) {
    if (/^[^,]*;base64,TUlQV/.test(url)) return '.mipw';
    return /^[^,]*;base64,q0tUWCAyML/.test(url) ? '.ktx2' : undefined;
  }
  return /^[^?#]*(\.mipw|\.ktx2)(?:[?#]|$)/i.exec(url)?.[1].toLowerCase();
}

/**
 * Whether a file is a KTX of compressed blocks or from another tool. What is no KTX at all, such as
 * a server's fallback page, stays with us, to be refused by name.
 */
export function isForTheEngine(file: Uint8Array): boolean {
  const start = String.fromCharCode(...file.subarray(0, CLAIM_BYTES));
  if (!start.startsWith('\xabKTX')) return false;
  // Of our files, only those of Basis blocks have no Vulkan format.
  const holdsPixels = !start.startsWith('\0\0\0\0', VK_FORMAT_AT);
  return !(holdsPixels && start.includes('KTXwriter\0mipwright\0'));
}
