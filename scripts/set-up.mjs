// Takes a fresh clone to built packages and, with --browser, a Chromium for the tests.
import { execSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';

const run = (command) => execSync(command, { stdio: 'inherit' });

const installed = statSync('node_modules/.package-lock.json', { throwIfNoEntry: false });
// npm rewrites the lock file a moment after its own record of the install.
const isCurrent = installed && installed.mtimeMs + 5000 > statSync('package-lock.json').mtimeMs;
if (!isCurrent) run('npm ci --include=dev --no-audit --no-fund');
run('npm run --silent build');

if (process.argv.includes('--browser')) {
  const { findBrowser } = await import('./find-browser.mjs');
  if (!findBrowser()) {
    const hasApt =
      process.getuid?.() === 0 &&
      existsSync('/etc/debian_version') &&
      !existsSync('/etc/lsb-release');
    run(
      hasApt
        ? 'apt-get update -qq && apt-get install -y -qq chromium'
        : 'npx playwright-core install chromium',
    );
  }
  if (!findBrowser())
    throw new Error(
      'No browser could be installed. Set CHROMIUM to the path of Chrome or Chromium.',
    );
}
