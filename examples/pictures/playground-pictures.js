import sharp from 'sharp';
import { pickSample, settled } from '../test/support/site.js';

const WEBP = { quality: 90, smartSubsample: true };

/** Screenshots of the playground, by file name. */
export async function playgroundPictures(site) {
  const page = await site.open('/playground/', { viewport: { width: 1280, height: 900 } });
  await settled(page);
  const viewsOf = async (label) => {
    await pickSample(page, label);
    return sharp(await page.locator('.views').screenshot()).webp(WEBP);
  };
  const pictures = {
    'fence.webp': await viewsOf('Fence'),
    'foliage.webp': await viewsOf('Foliage'),
  };

  await page.mouse.move(0, 0);
  pictures['playground.png'] = sharp(await page.screenshot({ fullPage: true }))
    .removeAlpha()
    .png({ compressionLevel: 9 });

  // A rim is a pixel or two wide, so the same corner of each view is enlarged.
  await pickSample(page, 'Sprite');
  for (const side of ['gpu', 'mipwright']) {
    pictures[`sprite-${side}.webp`] = sharp(await page.locator(`#${side}-view`).screenshot())
      .extract({ left: 440, top: 285, width: 160, height: 110 })
      .resize({ width: 480, kernel: 'nearest' })
      .webp({ lossless: true });
  }
  return pictures;
}
