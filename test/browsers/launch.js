// Starts a browser on a page that reports back by itself, so no driver is needed.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { findOtherBrowsers } from '../../scripts/find-other-browsers.mjs';
import { folderWith } from '../support/images.js';

function firefoxArguments(url, home, prefs) {
  const { hostname, port } = new URL(url);
  const all = {
    // Firefox's own requests end at the test's server.
    'network.proxy.type': 1,
    'network.proxy.http': hostname,
    'network.proxy.http_port': Number(port),
    'network.proxy.ssl': hostname,
    'network.proxy.ssl_port': Number(port),
    'network.proxy.allow_bypass': false,
    'network.proxy.failover_direct': false,
    'network.dns.disabled': true,
    'network.captive-portal-service.enabled': false,
    'network.connectivity-service.enabled': false,
    'datareporting.policy.dataSubmissionEnabled': false,
    ...prefs,
  };
  const lines = Object.entries(all).map(
    ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});`,
  );
  writeFileSync(path.join(home, 'user.js'), lines.join('\n'));
  return ['--headless', '--no-remote', '--profile', home, url];
}

/** Keeps `url` open until `report` settles, and gives its value. */
export async function visit({ program, prefs }, url, report) {
  const programs = findOtherBrowsers();
  const home = folderWith();
  const args = program === 'firefox' ? firefoxArguments(url, home, prefs) : [url];
  // Even headless Firefox has no WebGL without a display.
  const child = spawn(programs.xvfb, ['-a', programs[program], ...args], {
    env: { PATH: process.env.PATH, HOME: home, TMPDIR: home, NO_AT_BRIDGE: '1' },
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: true,
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const closed = once(child, 'close');
  const failed = Promise.race([closed, once(AbortSignal.timeout(120_000), 'abort')]).then(() => {
    throw new Error(`${program} did not report. It wrote:\n${output}`);
  });
  try {
    return await Promise.race([report, failed]);
  } finally {
    // The whole group: the display, the browser and its helpers.
    if (child.exitCode === null) process.kill(-child.pid);
    await closed;
  }
}
