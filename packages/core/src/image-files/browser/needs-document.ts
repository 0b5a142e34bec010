import { MipmapError } from '../../errors.js';

/** The code of a refusal that holds only in a worker, which then asks the page for the pixels. */
export const NEEDS_DOCUMENT = 'needs-document';

export function needsDocument(): MipmapError {
  return new MipmapError(NEEDS_DOCUMENT, 'Only the page can decode this image.');
}
