// A KTX2 file of compressed blocks is not ours to decode, only to check and to cut down.
import type { ByteSource } from '../../byte-source.js';
import { chainOf } from '../../chain.js';
import { type Header, isOurs } from '../../containers/header.js';
import { dropLevels } from '../../containers/ktx2/drop-levels.js';
import { checkStoredLevels, firstLevelWithin } from '../../containers/read-header.js';
import { MipmapError } from '../../errors.js';
import type { GpuChain } from '../../gpu/gpu-chain.js';
import { checkWholeBlocks, rowOrderOf, sizeLimitOf, type Upload } from '../../gpu/plan-upload.js';
import { longestSide, showSize } from '../../sizes/plan.js';
import type { Transcode } from '../texture-request.js';

function checkUsableAsItIs(header: Header, first: number, upload: Upload): void {
  const { info, levels } = header;
  const name = header.formatName ?? header.coding;
  const bake = isOurs(header) ? 'Bake the file' : 'Bake its source image';
  const maxSize = sizeLimitOf(upload);
  if (info.flipY !== rowOrderOf(info, upload.device)) {
    throw new MipmapError(
      'unsupported',
      `${name} blocks cannot be flipped, and the file has its ${info.flipY ? 'bottom' : 'top'} ` +
        `row first. ${bake} with flipY=${!info.flipY}, or load it with flipY: ${info.flipY} ` +
        'to have the rows as a KTX2 loader leaves them.',
    );
  }
  if (longestSide(levels[first], info.layout) > maxSize) {
    throw new MipmapError(
      'unsupported',
      `${name} blocks cannot be reduced, and the smallest level is ${showSize(levels[first])}. ` +
        `${bake} with all its levels, or with maxSize=${maxSize}.`,
    );
  }
}

/** `received` is the list that the file's chunks are added to as they arrive. */
export async function transcodeFile(
  { source, received }: { source: ByteSource; received: Uint8Array[] },
  header: Header,
  upload: Upload,
  transcode: Transcode,
): Promise<GpuChain> {
  const { info } = header;
  const first = firstLevelWithin(header, sizeLimitOf(upload));
  checkUsableAsItIs(header, first, upload);
  await checkStoredLevels(source, header, first);
  const { gpuFormat, levels } = await transcode(dropLevels(received, header, first));
  const { format, type } = gpuFormat;
  const depth = info.depth;
  const chain = chainOf(
    { ...info, format, type },
    levels.map((level) => ({ ...level, depth })),
  );
  checkWholeBlocks(chain, gpuFormat, upload.device);
  return { ...chain, gpuFormat, usage: upload.usage, builtType: info.type, isTranscoded: true };
}
