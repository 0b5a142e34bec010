import type { MipLevel } from '@mipwright/core';
import type { BakeOptions } from '../options.js';
import type { BakedFile } from './baker.js';
import { gpuBytesOfBakedFile, gpuBytesOfSource } from './gpu-memory.js';

export function showBytes(bytes: number): string {
  if (bytes < 1024) return `${bytes} B`;
  return bytes < 2 ** 20
    ? `${(bytes / 1024).toFixed(1)} KiB`
    : `${(bytes / 2 ** 20).toFixed(2)} MiB`;
}

export function change(before: number, after: number): string {
  return `${showBytes(before)} -> ${showBytes(after)}`;
}

export function showSize({
  width,
  height,
  depth,
}: Pick<MipLevel, 'width' | 'height' | 'depth'>): string {
  return depth === 1 ? `${width}x${height}` : `${width}x${height}x${depth}`;
}

export interface Log {
  info(message: string): void;
  warn(message: string): void;
}

function sizesOf({ info }: BakedFile): string {
  const { width, height, sourceWidth, sourceHeight } = info;
  const isResized = width !== sourceWidth || height !== sourceHeight;
  return `${isResized ? `${sourceWidth}x${sourceHeight} -> ` : ''}${showSize(info)}`;
}

function costsOf(baked: BakedFile): string {
  const { info, bytes, sourceBytes, sourceTypes } = baked;
  const before = sourceTypes.reduce((sum, type) => sum + gpuBytesOfSource(info, type), 0);
  const { after, withEtc = after } = gpuBytesOfBakedFile(baked);
  const onPhones = withEtc < after ? ` (${showBytes(withEtc)} with ETC)` : '';
  return `download ${change(sourceBytes, bytes.length)}, GPU ${change(before, after)}${onPhones}`;
}

/** Tells the user each texture's costs and warnings, and once how to make a heavy one lighter. */
export class Report {
  private hasAdvised = false;
  /** One file may be imported with several queries, and for the server as well as the page. */
  private readonly adviceGiven = new Set<string>();

  /** `howToSet` words the fix in the terms of a query or of a flag. */
  constructor(private readonly howToSet: (preset: string) => string) {}

  add(name: string, options: BakeOptions, baked: BakedFile, log: Log): void {
    const { info, bytes, sourceBytes, warnings, advice, cached } = baked;
    const { format, type, levelCount, encode, layout } = info;
    const size = showBytes(bytes.length);
    log.info(
      `${name}  ${sizesOf(baked)} ${layout ? `${layout} ` : ''}${format} ${type}, ${levelCount} levels, ${encode}  ${costsOf(baked)}${cached ? ' (cached)' : ''}`,
    );
    for (const warning of warnings) log.warn(`${name}: ${warning}`);
    const adviceText = advice && `${name}: ${advice.problem} ${this.howToSet(advice.preset)}`;
    if (adviceText && !this.adviceGiven.has(adviceText)) {
      this.adviceGiven.add(adviceText);
      log.warn(adviceText);
    }
    if (
      this.hasAdvised ||
      options.encode ||
      layout ||
      bytes.length <= 1e6 ||
      bytes.length <= 4 * sourceBytes
    )
      return;
    this.hasAdvised = true;
    log.warn(
      `${name} bakes to ${size}, ${Math.round(bytes.length / sourceBytes)} times its source, because the default encoding stores every level. Use encode=auto for the same levels in a smaller file; encode=webp, etc1s and uastc are lossy. encode=ktx2 keeps it as it is, without this note.`,
    );
  }
}
