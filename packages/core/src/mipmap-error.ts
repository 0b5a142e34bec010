/** Every refusal. The message names the cause and the fix; `code` is for programs. */
export class MipmapError extends Error {
  override name = 'MipmapError';
  /**
   * One of `invalid-option`, `invalid-image`, `invalid-size`, `too-large`, `data-too-short`,
   * `invalid-file`, `unsupported`, `not-found`, `network`, `aborted`, `out-of-memory` and `failed`.
   * Later releases may add more.
   */
  readonly code: string;

  constructor(code: string, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}
