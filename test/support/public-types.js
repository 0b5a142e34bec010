// Collects what a package's entry points export, with every local declaration that those refer to.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { parseAst } from 'rolldown/parseAst';

function parse(file) {
  const source = readFileSync(file.replace(/\.js$/, '.d.ts'), 'utf8');
  const module = { declarations: new Map(), links: new Map(), exports: [] };
  for (const statement of parseAst(source, { lang: 'dts' }).body) {
    for (const { local, imported = local, exported } of statement.specifiers ?? []) {
      const name = exported?.name ?? local.name;
      if (statement.source) module.links.set(name, [statement.source.value, imported.name]);
      if (exported?.name) module.exports.push(name);
    }
    const declaration = statement.declaration ?? statement;
    const name = (declaration.declarations?.[0] ?? declaration).id?.name;
    if (!name) continue;
    if (statement.declaration) module.exports.push(name);
    const text = source
      .slice(statement.start, statement.end)
      .replace(/^\s*\/\*\*[\s\S]*?\*\/\n/gm, '');
    module.declarations.set(name, {
      text,
      hasDoc: source.slice(0, statement.start).trimEnd().endsWith('*/'),
    });
  }
  return module;
}

/** `entries` pairs each entry point's name with its built file. */
export function publicTypes(entries) {
  const found = new Map();
  const collect = (file, name) => {
    const { declarations, links } = parse(file);
    const [from, original] = links.get(name) ?? [];
    if (from?.startsWith('.')) return collect(path.resolve(path.dirname(file), from), original);
    const declaration = declarations.get(name);
    if (declaration && !found.has(file + name)) {
      found.set(file + name, declaration.text);
      for (const word of new Set(declaration.text.match(/\w+/g)))
        if (declarations.has(word) || links.has(word)) collect(file, word);
    }
    return declaration;
  };
  const lists = entries.map(([entry, file]) => ({
    entry,
    file,
    names: parse(file).exports.toSorted(),
  }));
  const undocumented = lists.flatMap(({ file, names }) =>
    names.filter((name) => !collect(file, name)?.hasDoc),
  );
  const text = [
    ...lists.map(({ entry, names }) => `${entry}: ${names.join(', ')}`),
    '',
    ...[...new Set(found.values())].sort(),
  ].join('\n');
  return { text: `${text}\n`, undocumented };
}
