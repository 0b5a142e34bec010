// Slow: builds the site, and draws its pages on a software GPU.
// Vite allows one build of a project at a time, so all its pages share this file's.
import { afterAll, beforeAll, describe } from 'vitest';
import { buildAndVisitSite } from './support/site.js';
import { testPages } from './vite-app/pages.js';
import { testPlayground } from './vite-app/playground.js';

const site = {};
beforeAll(async () => {
  Object.assign(site, await buildAndVisitSite());
});
afterAll(() => site.close?.());

describe('the small examples', () => testPages(site));
describe('the playground', () => testPlayground(site));
