// Writes the API reference to docs/api, or to the folder given: one module for each public entry.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { Application, Converter } from 'typedoc';

const REPO = path.resolve(import.meta.dirname, '../..');
// `standalone` is the loader's main entry again, bundled.
const NOT_API = /\/(internal|worker|standalone)$/;

/** Pairs of a source file and the name that users import it by. */
function entriesOf(folder) {
  const { name, exports } = JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8'));
  return Object.entries(exports)
    .map(([entry, target]) => [entry, target.default ?? target.import ?? target])
    .filter(([entry, file]) => !NOT_API.test(entry) && String(file).endsWith('.js'))
    .map(([entry, file]) => [
      path.join(folder, file.replace(/^\.\/dist\/(.*)\.js$/, 'src/$1.ts')),
      path.posix.join(name, entry),
    ]);
}

const packages = path.join(REPO, 'packages');
const names = new Map(
  readdirSync(packages, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .flatMap(({ name }) => entriesOf(path.join(packages, name))),
);

const app = await Application.bootstrap({
  name: 'mipwright',
  // TypeDoc reads these as globs, in which a backslash is an escape.
  entryPoints: [...names.keys()].map((file) => file.replaceAll(path.sep, '/')),
  tsconfig: path.join(import.meta.dirname, 'tsconfig.json'),
  readme: 'none',
  disableSources: true,
  // Leaves out the members that our classes inherit from Three.js.
  excludeExternals: true,
  excludeInternal: true,
  validation: { notExported: false },
});
// TypeDoc would name each module by its source path.
app.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
  if (!reflection.parent?.isProject()) return;
  const { fileName } = context.getSymbolFromReflection(reflection).declarations[0];
  reflection.name = names.get(path.resolve(fileName));
});

const project = await app.convert();
if (project) {
  app.validate(project);
  await app.generateDocs(project, path.resolve(process.argv[2] ?? path.join(REPO, 'docs/api')));
}
if (!project || app.logger.hasErrors()) process.exitCode = 1;
