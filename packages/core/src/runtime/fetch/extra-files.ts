import { copyChunks } from '../../byte-source.js';
import { refusalAbout } from '../../errors.js';
import type { MipmapOptions } from '../../options/schema.js';
import type { Companions } from '../tasks.js';
import { type FileRequest, withFile } from './shared-file.js';

export function normalMapUrl({ normalMap }: MipmapOptions): string | undefined {
  return typeof normalMap === 'string' || normalMap instanceof URL ? String(normalMap) : undefined;
}

/** Downloads the further layers and the normal map. If one fails, the rest are given up. */
export async function downloadCompanions(
  layerUrls: string[],
  options: MipmapOptions,
  { fetchOptions, signal }: FileRequest,
): Promise<Companions> {
  const failed = new AbortController();
  const either = AbortSignal.any([failed.signal, ...(signal ? [signal] : [])]);
  const download = (url: string) =>
    withFile({ url, fetchOptions, signal: either }, async (file) =>
      copyChunks(await file.takeRest()),
    ).catch((error) => Promise.reject(refusalAbout(url, error)));
  const url = normalMapUrl(options);
  try {
    const [normalMap, ...layers] = await Promise.all([
      url === undefined ? url : download(url),
      ...layerUrls.map(download),
    ]);
    return { layers, normalMap };
  } finally {
    failed.abort();
  }
}
