// Makes every picture in docs/images from the generated textures.
import path from 'node:path';
import { buildAndVisitSite, EXAMPLES } from '../test/support/site.js';
import { cubePictures } from './cube-pictures.js';
import { levelPictures } from './level-pictures.js';
import { playgroundPictures } from './playground-pictures.js';

const site = await buildAndVisitSite();
try {
  const pictures = {
    ...(await playgroundPictures(site)),
    ...(await levelPictures()),
    ...cubePictures(),
  };
  for (const [name, picture] of Object.entries(pictures)) {
    const { size } = await picture.toFile(path.join(EXAMPLES, '../docs/images', name));
    console.log(`${name}: ${Math.round(size / 1024)} KiB`);
  }
} finally {
  await site.close();
}
