import type { RspackCompiler, WebpackCompiler } from 'unplugin';

/** Where a baked file goes. Each path is empty or ends in a slash. */
export interface Output {
  /** From the folder that `publicPath` stands for to the file's. */
  folder: string;
  /** From the compiler's output folder to the one that `publicPath` stands for. */
  toPublic: string;
}

/**
 * Next.js serves only `static` of its build folder. Its server compilers write to `server` or
 * `server/chunks` there, and must emit too, since a server component's import reaches no other.
 */
export function outputOf({ options }: WebpackCompiler | RspackCompiler): Output {
  const isNext = 'next-image-loader' in (options.resolveLoader?.alias || {});
  if (!isNext) return { folder: '', toPublic: '' };
  const folder = 'static/media/';
  if (options.name === 'client') return { folder, toPublic: '' };
  const isInChunks = /[\\/]chunks$/.test(options.output.path ?? '');
  return { folder, toPublic: isInChunks ? '../../' : '../' };
}
