import type { MipmapOptions } from '@mipwright/core';

/** A string literal that holds any text, so that an odd file name cannot become code. */
function quote(text: string): string {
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

export function importLine(fileName: string, options: MipmapOptions): string {
  const query = Object.entries(options).map(([name, value]) =>
    value === true ? name : `${name}=${value}`,
  );
  return `import ${identifierOf(fileName)} from ${quote(`./${fileName}?${['mipmaps', ...query].join('&')}`)};`;
}

export function loaderLine(fileName: string, options: MipmapOptions): string {
  const fields = Object.entries(options).map(
    ([name, value]) => `${name}: ${typeof value === 'string' ? quote(value) : value}`,
  );
  const url = quote(`/${encodeURIComponent(fileName)}`);
  return `const ${identifierOf(fileName)} = await loader.withOptions({ ${fields.join(', ')} }).loadAsync(${url});`;
}
