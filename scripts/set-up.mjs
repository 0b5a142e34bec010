// Takes a fresh clone to built packages and, with --browser, a Chromium for the tests.
// --other-browsers adds Firefox and WebKitGTK.
import { execSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';

const run = (command) => execSync(command, { stdio: 'inherit' });
const hasApt =
  process.getuid?.() === 0 && existsSync('/etc/debian_version') && !existsSync('/etc/lsb-release');

const installed = statSync('node_modules/.package-lock.json', { throwIfNoEntry: false });
// npm rewrites the lock file a moment after its own record of the install.
const isCurrent = installed && installed.mtimeMs + 5000 > statSync('package-lock.json').mtimeMs;
if (!isCurrent) run('npm ci --include=dev --no-audit --no-fund');
run('npm run --silent build');

if (process.argv.includes('--browser')) {
  const { findBrowser } = await import('./find-browser.mjs');
  if (!findBrowser()) {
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

if (process.argv.includes('--other-browsers')) {
  const { DEBIAN_PACKAGES, findOtherBrowsers } = await import('./find-other-browsers.mjs');
  const missing = () =>
    Object.entries(findOtherBrowsers()).flatMap(([name, at]) => (at ? [] : name));
  const install = `apt-get install -y -qq --no-install-recommends ${DEBIAN_PACKAGES}`;
  if (missing().length > 0 && hasApt) run(`apt-get update -qq && ${install}`);
  if (missing().length > 0) {
    throw new Error(
      `Not found: ${missing().join(', ')}. On Debian, run as root: ${install}\n` +
        "Or set FIREFOX and WEBKIT to the paths of Firefox and WebKitGTK's MiniBrowser.",
    );
  }
}
