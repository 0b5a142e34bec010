// Other ways to a file's bytes, where `fetch` is refused.

function decodeDataUrl(url: string): Uint8Array<ArrayBuffer> {
  const comma = url.indexOf(',');
  const isBase64 = /;\s*base64\s*$/i.test(url.slice(0, comma));
  const text = decodeURIComponent(url.slice(comma + 1).split('#')[0]);
  if (!isBase64) return new TextEncoder().encode(text);
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

function readByXhr(url: string): Promise<ArrayBuffer | undefined> {
  return new Promise((resolve) => {
    const request = new XMLHttpRequest();
    request.open('GET', url);
    request.responseType = 'arraybuffer';
    request.onloadend = () => resolve(request.status < 300 ? request.response : undefined);
    request.send();
  });
}

/** `undefined` if there is none. */
export async function readWithoutFetch(url: string): Promise<BufferSource | undefined> {
  try {
    if (/^data:/i.test(url)) return decodeDataUrl(url);
    // A packaged app's own files, under file: or a scheme of its own, may be open to this alone.
    const { protocol } = new URL(url, globalThis.location?.href);
    return /^(https?|blob):/.test(protocol) ? undefined : await readByXhr(url);
  } catch {
    return undefined;
  }
}
