// The code that pages download must run in the oldest browsers that docs/tested.md names.
import { createRequire } from 'node:module';
import { buildSync, transformSync } from 'esbuild';
import { parseSync, Visitor } from 'rolldown/utils';
import { expect, test } from 'vitest';

const compat = createRequire(import.meta.url)('@mdn/browser-compat-data');

const OLDEST = { chrome: 111, firefox: 114, safari: 16.4 };
const ENTRIES = [
  ...['', '/blocks', '/glu', '/runtime'].map((entry) => `core${entry}`),
  ...['three-loader', 'three-loader/react'],
  ...['engines/pixi', 'engines/babylon', 'engines/playcanvas'],
];
/** Each is used only where the browser has it. */
const CHECKED_FOR = ['VideoFrame', '.transfer', 'Error.captureStackTrace', '.captureStackTrace'];
/** Methods of WebAssembly, of ours and of the engines, which newer built-ins have too. */
const NAMESAKES = ['.grow', '.take', '.dispose'];

function isOldEnough({ __compat }) {
  return Object.entries(OLDEST).every(([browser, oldest]) =>
    [__compat?.support[browser] ?? []]
      .flat()
      .some(
        ({ version_added: since, flags }) =>
          !flags && Number(`${since}`.replace('≤', '')) <= oldest,
      ),
  );
}

/** Names that are too new: classes, `Class.member`, and the methods of no older built-in. */
function tooNewNames() {
  const [tooNew, oldMembers] = [new Set(), new Set()];
  for (const group of [compat.api, compat.javascript.builtins]) {
    for (const [owner, members] of Object.entries(group)) {
      if (/^[A-Z]/.test(owner) && !isOldEnough(members)) tooNew.add(owner);
      for (const [key, member] of Object.entries(members)) {
        const name = key.replace(/_static$/, '');
        if (isOldEnough(member)) oldMembers.add(name);
        else tooNew.add(`${owner}.${name}`);
        const isCommon = group === compat.javascript.builtins && isOldEnough(members);
        if (isCommon && !isOldEnough(member)) tooNew.add(`.${name}`);
      }
    }
  }
  for (const name of oldMembers) tooNew.delete(`.${name}`);
  return tooNew;
}

const TOO_NEW = tooNewNames();

function tooNewIn(code) {
  const used = new Set();
  new Visitor({
    NewExpression: ({ callee }) => used.add(callee.name),
    CallExpression: ({ callee }) => used.add(`.${callee.property?.name}`),
    MemberExpression: ({ object, property }) =>
      used.add(object.name).add(`${object.name}.${property.name}`),
  }).visit(parseSync('app.js', code).program);
  const names = [...used].filter((name) => TOO_NEW.has(name));
  const target = Object.entries(OLDEST).map((pair) => pair.join(''));
  const needsLowering = transformSync(code, { target }).code !== transformSync(code).code;
  return [...names, ...(needsLowering ? ['syntax'] : [])].filter(
    (name) => ![...CHECKED_FOR, ...NAMESAKES].includes(name),
  );
}

test('the check notices what is too new', () => {
  expect(tooNewIn('AbortSignal.any([]); bytes.toBase64(); new Float16Array(1); /[a--b]/v')).toEqual(
    ['AbortSignal.any', '.toBase64', 'Float16Array', 'syntax'],
  );
  expect(tooNewIn('Promise.any([]); list.findLast(f); a ??= b')).toEqual([]);
});

test('nothing that a page downloads is newer than the oldest browsers', () => {
  const contents = ENTRIES.map((entry, i) => `export * as m${i} from '@mipwright/${entry}';`);
  const { outputFiles } = buildSync({
    stdin: { contents: contents.join('\n'), resolveDir: import.meta.dirname },
    bundle: true,
    format: 'esm',
    external: ['three', 'react', '@react-three/fiber', 'pixi.js', '@babylonjs/core', 'playcanvas'],
    write: false,
  });
  expect(tooNewIn(outputFiles[0].text)).toEqual([]);
});
