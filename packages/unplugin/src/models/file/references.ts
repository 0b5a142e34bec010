// A model may be untrusted, and every file that it names is packed into a public one. So the paths
// that it may name are limited.
import { realpath } from 'node:fs/promises';
import path from 'node:path';
import { MipmapError } from '@mipwright/core';
import { isInside } from '../../files.js';
import { findFile, readingsOf } from './careless-names.js';

/** What Vite's dev server denies by default, and other tools' credentials. */
const SECRET =
  /[\\/](\.env(\.[^\\/]*)?|\.npmrc|\.yarnrc\.yml|[^\\/]*\.(crt|pem|key|p12|pfx|cer|der)|\.(git|ssh)[\\/].*)$/i;
const ABSOLUTE = /^([a-z][a-z\d+.-]*:|[\\/])/i;
const MODEL_PART = /\.(bin|glbin|glbuf|png|jpe?g|webp|avif|ktx2|dds)$/i;

function refusal(why: string): MipmapError {
  return new MipmapError('invalid-file', why);
}

export function bytesOfDataUri(uri: string): Uint8Array {
  const comma = uri.indexOf(',');
  const text = uri
    .slice(comma + 1)
    .replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  return Buffer.from(text, /;base64$/i.test(uri.slice(0, comma)) ? 'base64' : 'latin1');
}

/** The first reading of a URI that names a file. If none does, the one that the standard means. */
export async function fileOfUri(uri: string, model: string): Promise<string> {
  const readings = readingsOf(uri);
  if (ABSOLUTE.test(uri) || path.win32.isAbsolute(readings[0])) {
    throw refusal(
      'A bake fetches no URL and follows no absolute path. Put the file beside the model, under a relative name.',
    );
  }
  const folder = path.dirname(path.resolve(model));
  const names = readings.filter((name) => !path.win32.isAbsolute(name));
  return (await findFile(folder, names)) ?? path.resolve(folder, readings[0]);
}

/** Gives the file's real path, unless it may be a secret. */
export async function checkReference(file: string, model: string): Promise<string> {
  const real = await realpath(file).catch(() => file);
  if (SECRET.test(file) || SECRET.test(real)) {
    throw refusal('A file of that name may hold secrets, so it is not read. Rename it.');
  }
  const folder = await realpath(path.dirname(model));
  if (!isInside(folder, real) && !MODEL_PART.test(real)) {
    throw refusal(
      "Outside the model's folder, only images and .bin files are read. Move it beside the model.",
    );
  }
  return real;
}
