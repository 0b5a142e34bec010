// Which file an import means in Vite, and whether its dev server may serve it.
import { statSync } from 'node:fs';
import path from 'node:path';
import { MipmapError } from '@mipwright/core';
import type { Environment, ResolvedConfig } from 'vite';

const ENCODED_ID = '\0mipwright:';

export function isEncodedId(id: string): boolean {
  return id.startsWith(ENCODED_ID);
}

/**
 * The dev server cannot serve a module with % in its path, and objects to one in `public`, so such
 * a file goes by an encoded name.
 */
export function encodedIdFor(file: string, { publicDir }: ResolvedConfig): string | undefined {
  const isPublic = publicDir && file.startsWith(`${publicDir}/`);
  if (!isPublic && !file.includes('%')) return undefined;
  return ENCODED_ID + Buffer.from(file).toString('base64url');
}

export function fileNamedBy(name: string): string {
  if (!isEncodedId(name)) return name;
  return Buffer.from(name.slice(ENCODED_ID.length), 'base64url').toString();
}

/** The file in `public` that a path such as `/wall.png` stands for, if there is one. */
export function publicFile(name: string, { publicDir }: ResolvedConfig): string | undefined {
  if (!publicDir || !name.startsWith('/')) return undefined;
  const file = publicDir + path.posix.normalize(name);
  try {
    return statSync(file).isFile() ? file : undefined;
  } catch {
    return undefined;
  }
}

/** Vite's `server.fs` rules, as a test of a file. */
export async function fsRulesOf({ config }: Environment): Promise<(file: string) => boolean> {
  const { isFileLoadingAllowed, normalizePath } = await import('vite');
  return (file) => isFileLoadingAllowed(config, normalizePath(path.resolve(file)));
}

/** Anyone who can reach a dev server can ask it for any path with our query. */
export async function checkServable(environment: Environment, file: string): Promise<void> {
  if ((await fsRulesOf(environment))(file)) return;
  throw new MipmapError(
    'invalid-file',
    `${path.basename(file)} is not allowed by Vite's server.fs rules. ` +
      'Add its folder to server.fs.allow, and see that server.fs.deny does not match it.',
  );
}
