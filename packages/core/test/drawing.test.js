import { expect, test } from 'vitest';
import { describeShared } from '../../../test/support/shared.js';
import { bytesOf } from './support/chains.js';
import { disc, sharedPicture, splatter } from './support/pictures.js';
import { useWebGlPage } from './support/webgl.js';

const inPage = useWebGlPage();

/** Draws an image trilinearly with our levels or, without options, with those of generateMipmap. */
function drawn({ data, width, height }, options, side, color) {
  const script = ({ base64, width, height, options, side, color }) => {
    const gl = kit.createContext(2);
    const image = {
      data: Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)),
      width,
      height,
    };
    kit.bindNewTexture(gl, gl.TEXTURE_2D, gl.LINEAR_MIPMAP_LINEAR);
    for (const [i, level] of (options
      ? kit.buildMipmaps(image, options).levels
      : [image]
    ).entries()) {
      gl.texImage2D(
        gl.TEXTURE_2D,
        i,
        gl.RGBA8,
        level.width,
        level.height,
        0,
        gl.RGBA,
        gl.UNSIGNED_BYTE,
        level.data,
      );
    }
    if (!options) gl.generateMipmap(gl.TEXTURE_2D);
    return kit.draw(gl, side, 'sampler2D', color).join();
  };
  return inPage(script, {
    base64: bytesOf(data).toString('base64'),
    width,
    height,
    options,
    side,
    color,
  }).then((text) => text.split(',').map(Number));
}

async function expectAreaKept(image) {
  const shareOf = (bytes) =>
    bytes.filter((value, i) => i % 4 === 3 && value >= 128).length / (bytes.length / 4);
  const area = async (options) =>
    shareOf(await drawn(image, options, image.width / 16, 'vec4(step(0.5, texture(map, uv).a))')) /
    shareOf(image.data);
  expect(Math.abs((await area({ preset: 'cutout' })) - 1)).toBeLessThan(0.15);
  expect(await area(undefined)).toBeLessThan(0.6);
}

/**
 * How much darker, at worst, a sprite magnified over white is than with its texels blended by their
 * alpha.
 */
async function rimOf(image, bleed) {
  const side = 3 * image.width;
  const straight = await drawn(
    image,
    { preset: 'color', bleed },
    side,
    'vec4(mix(vec3(1), texture(map, uv).rgb, texture(map, uv).a), 1)',
  );
  const ideal = await drawn(
    image,
    { premultiply: true },
    side,
    'vec4(texture(map, uv).rgb + 1.0 - texture(map, uv).a, 1)',
  );
  return ideal.reduce((worst, value, i) => Math.max(worst, value - straight[i]), 0);
}

test('at a sixteenth of its size a splatter keeps its area, where generateMipmap loses it', async () => {
  await expectAreaKept(splatter(512));
});

test('with bleed, a sprite magnified over white has no dark rim', async () => {
  expect(await rimOf(disc(32), false)).toBeGreaterThan(50);
  expect(await rimOf(disc(32), true)).toBeLessThanOrEqual(1);
});

describeShared('real pictures', () => {
  test('at a sixteenth of its size paint.png keeps its area, where generateMipmap loses it', async () => {
    await expectAreaKept(await sharedPicture('cutout/paint.png'));
  });

  test('with bleed, coin.png magnified over white has no dark rim', async () => {
    const coin = await sharedPicture('sprite/coin.png');
    expect(await rimOf(coin, false)).toBeGreaterThan(50);
    expect(await rimOf(coin, true)).toBeLessThanOrEqual(1);
  });
});
