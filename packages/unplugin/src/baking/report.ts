import type { MipLevel } from '@mipwright/core';
import type { BakeOptions } from '../options.js';
import type { BakedFile } from './baker.js';

export function showBytes(bytes: number): string {
  if (bytes < 1024) return `${bytes} B`;
  return bytes < 2 ** 20
    ? `${(bytes / 1024).toFixed(1)} KiB`
    : `${(bytes / 2 ** 20).toFixed(2)} MiB`;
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

/** Tells the user each texture's size and warnings, and once how to make a heavy one lighter. */
export class Report {
  private hasAdvised = false;

  add(
    name: string,
    options: BakeOptions,
    { info, bytes, sourceBytes, warnings, cached }: BakedFile,
    log: Log,
  ): void {
    const { format, type, levelCount, encode, layout } = info;
    const size = showBytes(bytes.length);
    log.info(
      `${name}  ${showSize(info)} ${layout ? `${layout} ` : ''}${format} ${type}, ${levelCount} levels, ${encode}  ${size}${cached ? ' (cached)' : ''}`,
    );
    for (const warning of warnings) log.warn(`${name}: ${warning}`);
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
