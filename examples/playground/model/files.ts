// Finds a model, and the files that it names, among what the visitor brought.
import type { NamedFile } from '../panels/pickers';

const depthOf = ({ path }: NamedFile) => path.split('/').length;

export const lastPartOf = (path: string) => path.slice(path.lastIndexOf('/') + 1);

/** Nearest the top of a folder first. */
export function modelsAmong(files: NamedFile[]): NamedFile[] {
  return files
    .filter(({ path }) => /\.(glb|gltf|vrm)$/i.test(path))
    .sort((a, b) => depthOf(a) - depthOf(b) || a.path.localeCompare(b.path));
}

/** Exporters write backslashes, and do not all escape a percent sign. */
export function pathOfUri(uri: string): string {
  const path = uri.replaceAll('\\', '/');
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

function normalised(path: string): string {
  const parts: string[] = [];
  for (const part of path.normalize().toLowerCase().split('/')) {
    if (part === '..') parts.pop();
    else if (part && part !== '.') parts.push(part);
  }
  return parts.join('/');
}

/** A file dialog gives no folders, so a file that is not at its path is found by its name. */
export function fileOfUri(uri: string, model: NamedFile, files: NamedFile[]): File | undefined {
  const wanted = normalised(`${model.path}/../${pathOfUri(uri)}`);
  const atPath = files.find(({ path }) => normalised(path) === wanted);
  const namesakes = files.filter(({ path }) => lastPartOf(normalised(path)) === lastPartOf(wanted));
  return (atPath ?? (namesakes.length === 1 ? namesakes[0] : undefined))?.file;
}
