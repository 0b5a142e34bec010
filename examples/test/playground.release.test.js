// The model page, and the image page's figures, built as static files in a folder of the server.
import path from 'node:path';
import { afterAll, beforeAll, describe } from 'vitest';
import { folderWith } from '../../test/support/images.js';
import { RELEASE } from '../../test/support/tiers.js';
import { testImageFigures } from './playground/image-figures.js';
import { testModelPage } from './playground/model-page.js';
import { buildPlayground, visit } from './support/site.js';

const FOLDER = '/any/folder/';

const site = {};
beforeAll(async () => {
  const root = folderWith();
  await buildPlayground(path.join(root, FOLDER));
  const { open, url, close } = await visit(root);
  Object.assign(site, {
    close,
    url: url + FOLDER,
    open: (page) => open(FOLDER + page, { viewport: { width: 340, height: 700 } }),
  });
});
afterAll(() => site.close?.());

describe('the model page', () => testModelPage(site));
describe('the image page', RELEASE, () => testImageFigures(site));
