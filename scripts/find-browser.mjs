import { existsSync } from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright-core';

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
  return [...onPath, ...USUAL_PLACES, chromium.executablePath()].find(existsSync);
}
