import { MipmapError } from './mipmap-error.js';

export { MipmapError };

export function abortError(signal: AbortSignal): MipmapError {
  return new MipmapError('aborted', 'Loading was aborted.', { cause: signal.reason });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/**
 * The same refusal, led by the file or URL that it is about. Any other error is not the input's
 * fault: it gets the code `failed`, and stays as the cause.
 */
export function errorAbout(subject: string, error: unknown): MipmapError {
  // A data: URL can run to megabytes.
  const name = subject.length > 500 ? `${subject.slice(0, 80)}...` : subject;
  return new MipmapError(
    error instanceof MipmapError ? error.code : 'failed',
    `${name}: ${messageOf(error)}`,
    {
      cause: error,
    },
  );
}

/** `errorAbout` for our refusals alone. What the caller's own callback threw stays as it is. */
export function refusalAbout(subject: string, error: unknown): unknown {
  return error instanceof MipmapError ? errorAbout(subject, error) : error;
}

/** A value as it should appear in a message. */
export function show(value: unknown): string {
  if (Array.isArray(value))
    return value.length > 8 ? `an array of ${value.length}` : `[${value.map(show).join(', ')}]`;
  if (typeof value === 'object' && value !== null) return 'an object';
  return typeof value === 'string' ? JSON.stringify(value) : String(value);
}
