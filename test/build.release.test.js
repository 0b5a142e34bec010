// Builds in a copy of the checkout, because other tests are reading this one's dist.
import { spawnSync } from 'node:child_process';
import { existsSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { REPO } from './support/browser.js';
import { copyCheckout, plainEnv } from './support/checkout.js';

test('npm pack builds what is outdated, leaves nothing stale and rewrites nothing current', () => {
  const root = copyCheckout();
  // One package shows it all, and core needs none of the others.
  for (const other of [
    'packages/unplugin',
    'packages/three-loader',
    'packages/engines',
    'examples',
  ])
    rmSync(path.join(root, other), { recursive: true });
  symlinkSync(path.join(REPO, 'node_modules'), path.join(root, 'node_modules'));
  const inCore = (file) => path.join(root, 'packages/core', file);
  const env = { ...plainEnv, TURBO_CACHE_DIR: path.join(root, '.turbo/cache') };
  const npm = (...args) => spawnSync('npm', args, { cwd: root, env, encoding: 'utf8' });
  const tryPack = () => npm('pack', '--json', '--dry-run', '--workspace', 'packages/core');
  const pack = () => {
    const { status, stdout, stderr } = tryPack();
    expect(status, stderr).toBe(0);
    return { files: Object.values(JSON.parse(stdout))[0].files.map(({ path }) => path), stderr };
  };

  const { files } = pack();
  expect(files).toContain('dist/index.js');

  const written = statSync(inCore('dist/index.js')).ctimeMs;
  expect(pack().files).toEqual(files);
  expect(statSync(inCore('dist/index.js')).ctimeMs).toBe(written);

  // The type check builds through Turbo alone, and must not put a stale file in its cache.
  writeFileSync(inCore('src/extra.ts'), 'export const extra = 1;\n');
  writeFileSync(inCore('dist/stale.js'), '');
  writeFileSync(inCore('src/generated/stale.ts'), 'export {};\n');
  expect(npm('run', 'typecheck').status).toBe(0);
  expect(existsSync(inCore('dist/stale.js'))).toBe(false);
  expect(pack().files.filter((file) => !files.includes(file))).toEqual([
    'dist/extra.d.ts',
    'dist/extra.js',
    'dist/extra.js.map',
  ]);

  rmSync(inCore('src/extra.ts'));
  const restored = pack();
  expect(restored.stderr).toMatch(/1 cached/);
  expect(restored.files).toEqual(files);

  writeFileSync(inCore('src/extra.ts'), "export const extra: number = 'one';\n");
  const broken = tryPack();
  expect(broken.status).not.toBe(0);
  expect(broken.stderr).toContain('TS2322');
});
