import { MipmapError, messageOf } from '../../errors.js';
import { readWithoutFetch } from './without-fetch.js';

/** A file's bytes, a piece at a time. */
export interface ChunkStream {
  /** The next chunk, or `undefined` at the end. */
  next(): Promise<Uint8Array | undefined>;
  cancel(): void;
  /** The file's length, or 0 while that is unknown. */
  total: number;
}

const refusals = new WeakSet<MipmapError>();

function networkError(what: string, cause: unknown): MipmapError {
  return new MipmapError('network', `${what} (${messageOf(cause)}).`, { cause });
}

/** A URL of the page's own making fails only by policy, unless it is this one URL that is bad. */
async function isForbidden(scheme: string): Promise<boolean> {
  const sound = scheme === 'blob:' ? URL.createObjectURL(new Blob()) : 'data:,';
  try {
    await fetch(sound);
    return false;
  } catch {
    return true;
  } finally {
    URL.revokeObjectURL(sound);
  }
}

/** `fetch` gives one error for every cause. */
async function whyRequestFailed(url: string): Promise<string> {
  const scheme = /^(data|blob):/i.exec(url)?.[0].toLowerCase();
  if (!scheme) {
    return "The request failed: check the address, the network, CORS and the Content Security Policy's connect-src";
  }
  if (await isForbidden(scheme)) {
    return `The page's Content Security Policy forbids fetching ${scheme} URLs: add ${scheme} to connect-src`;
  }
  return scheme === 'blob:'
    ? 'The blob: URL was revoked, or is from another page: revoke it only after the load has ended'
    : 'The data: URL is malformed: check its base64';
}

function lengthOf({ headers }: Response): number {
  if (!headers?.has) return 0;
  // The length of a compressed response says nothing of the bytes that we see.
  const plainLength = headers.has('Content-Encoding') ? 0 : headers.get('Content-Length');
  return Number(headers.get('X-File-Size') ?? plainLength);
}

function checkStatus(response: Response): void {
  // Some app shells answer file: URLs with status 0.
  if (response.ok || response.status === 0) return;
  const status = `${response.status} ${response.statusText}`.trim();
  throw new MipmapError(
    response.status === 404 ? 'not-found' : 'network',
    `The server answered ${status}. Check the URL, and that the file is deployed.`,
  );
}

/** The request got no answer at all, as when the page may not make it. */
export function wasRefused(error: unknown): boolean {
  if (!(error instanceof MipmapError)) return false;
  return refusals.has(error) || wasRefused(error.cause);
}

/** Requests a URL when its first chunk is asked for. */
export function download(url: string, init: RequestInit): ChunkStream {
  const controller = new AbortController();
  let body: ReadableStreamDefaultReader<Uint8Array> | undefined;
  let requested: Promise<void> | undefined;

  const respond = async () => {
    try {
      return await fetch(url, { ...init, signal: controller.signal });
    } catch (cause) {
      if (controller.signal.aborted) throw cause;
      const file = await readWithoutFetch(url);
      if (file) return new Response(file);
      const error = networkError(await whyRequestFailed(url), cause);
      refusals.add(error);
      throw error;
    }
  };

  const request = async () => {
    const response = await respond();
    body = response.body?.getReader?.();
    checkStatus(response);
    stream.total = lengthOf(response);
    // The stand-in for `fetch` in some packaged apps has no stream.
    body ??= new Blob([await response.arrayBuffer()]).stream().getReader();
  };

  const stream: ChunkStream = {
    total: 0,
    async next() {
      requested ??= request();
      await requested;
      const read = await body?.read().catch((cause) => {
        throw networkError('The connection was cut before the file ended', cause);
      });
      return read?.value;
    },
    cancel() {
      if (body) body.cancel().catch(() => {});
      else controller.abort();
    },
  };
  return stream;
}
