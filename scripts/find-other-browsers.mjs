// What `npm run test:browsers` needs. It runs on Linux only, as WebKitGTK does.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';

export const DEBIAN_PACKAGES =
  'firefox-esr webkit2gtk-driver xvfb xauth libgl1-mesa-dri libegl1 libgles2 dbus-x11';

const MINI_BROWSER = ['lib/*/webkit2gtk-4.*/MiniBrowser', 'libexec/webkit2gtk-4.*/MiniBrowser'];

function onPath(...names) {
  const folders = process.env.PATH.split(path.delimiter);
  return names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(existsSync);
}

/** The path of each program, or `undefined` where it is missing. */
export function findOtherBrowsers() {
  return {
    firefox: process.env.FIREFOX ?? onPath('firefox-esr', 'firefox'),
    webkit: process.env.WEBKIT ?? globSync(MINI_BROWSER, { cwd: '/usr', absolute: true })[0],
    xvfb: onPath('xvfb-run'),
  };
}
