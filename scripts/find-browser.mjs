import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

/** Playwright takes a second to load, so it is loaded on first use. */
export const loadChromium = () => createRequire(import.meta.url)('playwright-core').chromium;

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'];
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

/**
 * The path of a Chrome or Chromium: `CHROMIUM`, one on PATH, one in a usual place, or Playwright's.
 */
export function findBrowser() {
  if (process.env.CHROMIUM) return process.env.CHROMIUM;
  const onPath = process.env.PATH.split(path.delimiter).flatMap((dir) =>
    NAMES.map((name) => path.join(dir, name)),
  );
  return (
    [...onPath, ...USUAL_PLACES].find(existsSync) ??
    [loadChromium().executablePath()].find(existsSync)
  );
}
