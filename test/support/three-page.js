import { openPage } from './browser.js';

/**
 * A blank page with the globals THREE, core, kit (gpu-kit.js), and the loader package's exports.
 */
export async function openThreePage(browser, url) {
  const page = await openPage(browser, url);
  // As text, because Vitest would rewrite import() in a function.
  await page.evaluate(`(async () => {
    Object.assign(globalThis, await import('@mipwright/three-loader'), {
      THREE: await import('three'),
      core: await import('@mipwright/core'),
      kit: await import('/repo/test/support/gpu-kit.js'),
      addon: (name, folder = 'loaders') =>
        import('three/addons/' + folder + '/' + name + '.js').then((module) => module[name]),
    });
  })()`);
  return page;
}
