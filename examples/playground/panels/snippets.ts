import type { MipmapOptions } from '@mipwright/core';
import type { MipmapLoaderOptions } from '@mipwright/three-loader';

/** A string literal that holds any text, so that an odd file name cannot become code. */
export function quote(text: string): string {
  return `'${JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;
}

/** `Old oak-2.png` gives `oldOak2Map`. The suffix keeps clear of reserved words. */
function identifierOf(fileName: string): string {
  const words =
    fileName
      .replace(/\.[^.]*$/, '')
      .toLowerCase()
      .replace(/^[^a-z]+/, '')
      .match(/[a-z\d]+/g) ?? [];
  return [...words, 'map']
    .map((word, i) => (i === 0 ? word : word[0].toUpperCase() + word.slice(1)))
    .join('');
}

/** A baked file is compressed as it loads, so that takes a second line. */
export function importLine(
  fileName: string,
  options: MipmapOptions,
  compress: MipmapLoaderOptions['compress'],
): string {
  const normalMap = options.normalMap && { normalMap: `./${options.normalMap}` };
  const query = Object.entries({ ...options, ...normalMap }).map(([name, value]) =>
    value === true ? name : `${name}=${value}`,
  );
  const name = identifierOf(fileName);
  const line = `import ${name} from ${quote(`./${fileName}?${['mipmaps', ...query].join('&')}`)};`;
  if (!compress) return line;
  const loader = `loader.withOptions({ compress: ${literalOf(compress)} })`;
  return `${line}\nconst texture = await ${loader}.${methodFor(options.layout)}(${name});`;
}

const methodFor = (layout?: string) => (layout === 'array' ? 'loadArrayAsync' : 'loadAsync');

function literalOf(value: unknown): string {
  if (Array.isArray(value)) return `[${value.join(', ')}]`;
  return typeof value === 'string' ? quote(value) : String(value);
}

export function loaderLine(fileName: string, options: MipmapLoaderOptions): string {
  const normalMap = options.normalMap && { normalMap: `/${options.normalMap}` };
  // The method says the layout.
  const { layout, ...rest } = { ...options, ...normalMap };
  const fields = Object.entries(rest).map(([name, value]) => `${name}: ${literalOf(value)}`);
  const url = quote(`/${encodeURIComponent(fileName)}`);
  const loader = `loader.withOptions({ ${fields.join(', ')} })`;
  return `const ${identifierOf(fileName)} = await ${loader}.${methodFor(layout)}(${url});`;
}

/** What the material must say for the levels to be right. Empty if they suit any material. */
export function materialLine({
  preset,
  alphaTest,
  normalMap,
  normalScale = 1,
}: MipmapOptions): string {
  const cutoff = alphaTest ?? ((preset === 'cutout' || preset === 'foliage') && 0.5);
  const lines = cutoff ? [`material.alphaTest = ${cutoff};`] : [];
  if (normalMap)
    lines.push('material.roughness = 1;', `material.normalScale.setScalar(${normalScale});`);
  return lines.join(' ');
}
