import { MipmapError } from './errors.js';

/**
 * Reads a file from front to back as it arrives. It holds only what has come, whatever a header
 * claims.
 */
export class ByteSource {
  position = 0;
  private readonly chunks: Uint8Array[] = [];
  private buffered = 0;

  /** `pull` gives the next chunk, or `undefined` at the end. */
  constructor(
    private readonly pull: () => Promise<Uint8Array | undefined>,
    /** Says that no more will be read. */
    readonly stop: () => void = () => {},
  ) {}

  private async fill(length: number): Promise<void> {
    while (this.buffered < length) {
      const chunk = await this.pull();
      if (!chunk) return;
      this.chunks.push(chunk);
      this.buffered += chunk.length;
    }
  }

  /** A copy of up to `length` of the next bytes, which stay unread. */
  async peek(length: number): Promise<Uint8Array<ArrayBuffer>> {
    await this.fill(length);
    const bytes = new Uint8Array(Math.min(length, this.buffered));
    for (let i = 0, at = 0; at < bytes.length; at += this.chunks[i++].length) {
      bytes.set(this.chunks[i].subarray(0, bytes.length - at), at);
    }
    return bytes;
  }

  /** The next `length` bytes, as views of the chunks they came in. */
  async take(length: number): Promise<Uint8Array[]> {
    await this.fill(length);
    if (this.buffered < length) {
      throw new MipmapError(
        'invalid-file',
        `The file is cut short: it ends after ${this.position + this.buffered} bytes, and its header promises at least ${this.position + length}. Download or bake it again.`,
      );
    }
    let whole = 0;
    let left = length;
    while (left > 0 && this.chunks[whole].length <= left) left -= this.chunks[whole++].length;
    const taken = this.chunks.splice(0, whole);
    if (left > 0) {
      taken.push(this.chunks[0].subarray(0, left));
      this.chunks[0] = this.chunks[0].subarray(left);
    }
    this.buffered -= length;
    this.position += length;
    return taken;
  }

  async takeRest(): Promise<Uint8Array[]> {
    await this.fill(Number.POSITIVE_INFINITY);
    return this.take(this.buffered);
  }
}

/** The chunks end to end, in memory of their own. */
export function copyChunks(chunks: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(chunks.reduce((length, chunk) => length + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    joined.set(chunk, at);
    at += chunk.length;
  }
  return joined;
}

/** The chunks end to end; a single one is not copied. */
export function joinChunks(chunks: Uint8Array[]): Uint8Array {
  return chunks.length === 1 ? chunks[0] : copyChunks(chunks);
}

export function sourceOfBytes(bytes: Uint8Array): ByteSource {
  const chunks = [bytes];
  return new ByteSource(async () => chunks.pop());
}
