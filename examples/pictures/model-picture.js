import sharp from 'sharp';
import { settled } from '../test/support/site.js';

const [WIDTH, HEIGHT, GAP] = [520, 380, 8];
const STYLE = `
  #stage { position: fixed; z-index: 1; inset: 0; width: ${WIDTH}px; height: ${HEIGHT}px; border-radius: 0; }
  #wipe, #views::after { display: none; }
  #stage .tag { right: auto; left: 10px; font-size: 16px; }`;
const SIDES = [
  { tag: 'theirs', amount: 'before', wipe: '100%' },
  { tag: 'ours', amount: 'after', wipe: '0%' },
];

/** Runs in the page: shows one side alone, with its memory in its label. */
function showSide({ tag, amount, wipe }) {
  document.querySelector('#stage').style.setProperty('--wipe', wipe);
  for (const label of document.querySelectorAll('.tag')) label.hidden = !label.matches(`.${tag}`);
  const { textContent } = document.getElementById(amount);
  document.querySelector(`.tag.${tag}`).append(`: ${textContent} of GPU memory`);
}

/** The model page's first sample, stock beside upgraded. */
export async function modelPicture(site) {
  const page = await site.open('/');
  await page.addStyleTag({ content: STYLE });
  await settled(page);
  const halves = [];
  for (const [i, side] of SIDES.entries()) {
    await page.evaluate(showSide, side);
    const input = await page.locator('#stage').screenshot();
    halves.push({ input, left: i * (WIDTH + GAP), top: 0 });
  }
  const create = { width: 2 * WIDTH + GAP, height: HEIGHT, channels: 4, background: '#0000' };
  const picture = sharp({ create }).composite(halves);
  return { 'upgrade.webp': picture.webp({ quality: 90, smartSubsample: true }) };
}
