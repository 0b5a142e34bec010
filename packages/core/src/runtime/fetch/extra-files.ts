import { copyChunks } from '../../byte-source.js';
import { refusalAbout } from '../../errors.js';
import type { MipmapOptions } from '../../options/schema.js';
import { type FileRequest, withFile } from './shared-file.js';

/** The files that are read beside the first image. */
export interface ExtraFiles {
  layers: Uint8Array[];
  normalMap?: Uint8Array;
}

export function normalMapUrl({ normalMap }: MipmapOptions): string | undefined {
  return typeof normalMap === 'string' || normalMap instanceof URL ? String(normalMap) : undefined;
}

/** Downloads the further layers and the normal map. */
export async function downloadExtraFiles(
  layerUrls: string[],
  options: MipmapOptions,
  { fetchOptions, signal }: FileRequest,
): Promise<ExtraFiles> {
  const download = (url: string) =>
    withFile({ url, fetchOptions, signal }, async (file) =>
      copyChunks(await file.takeRest()),
    ).catch((error) => Promise.reject(refusalAbout(url, error)));
  const url = normalMapUrl(options);
  const [normalMap, ...layers] = await Promise.all([
    url === undefined ? url : download(url),
    ...layerUrls.map(download),
  ]);
  return { layers, normalMap };
}
