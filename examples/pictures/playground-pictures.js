import sharp from 'sharp';
import { choose, converged, pickSample, settled, unfoldOptions } from '../test/support/site.js';

const WEBP = { quality: 90, smartSubsample: true };
const SCENES = {
  'fence.webp': 'Fence',
  'metal.webp': 'Metal',
  'tile-sheet.webp': 'Tile sheet',
  'tile-array.webp': 'Tile array',
  'decal.webp': 'Decal',
  'foliage.webp': 'Foliage',
};

async function openImagePage(site) {
  const page = await site.open('/playground/', { viewport: { width: 1280, height: 900 } });
  await settled(page);
  return page;
}

/** The whole image page, as it opens. */
export async function pagePicture(site) {
  const page = await openImagePage(site);
  await converged(page);
  const picture = sharp(await page.screenshot({ fullPage: true }));
  return { 'playground.png': picture.removeAlpha().png({ compressionLevel: 9 }) };
}

/** Screenshots of the image page's scenes, by file name. */
export async function scenePictures(site) {
  const page = await openImagePage(site);
  const shotOf = async (selector) => sharp(await page.locator(selector).screenshot());
  const pictures = {};
  for (const [name, label] of Object.entries(SCENES)) {
    await pickSample(page, label);
    await converged(page);
    pictures[name] = (await shotOf('.views')).webp(WEBP);
  }

  // Grain and rims are a pixel or two wide, so the same part of each view is enlarged.
  const closeUpOf = async (view, area, zoom) =>
    (await shotOf(`#${view}-view`))
      .extract(area)
      .resize({ width: area.width * zoom, kernel: 'nearest' })
      .webp({ lossless: true });

  const crowns = { left: 215, top: 130, width: 140, height: 180 };
  pictures['coverage-truth.webp'] = await closeUpOf('truth', crowns, 2);
  await unfoldOptions(page);
  for (const coverage of ['drawn', 'local']) {
    await choose(page, 'coverage', coverage);
    pictures[`coverage-${coverage}.webp`] = await closeUpOf('mipwright', crowns, 2);
  }

  await pickSample(page, 'Sprite');
  const blossoms = { left: 230, top: 280, width: 160, height: 110 };
  for (const view of ['gpu', 'mipwright'])
    pictures[`sprite-${view}.webp`] = await closeUpOf(view, blossoms, 3);
  return pictures;
}
