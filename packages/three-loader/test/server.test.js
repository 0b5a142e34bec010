import { buildMipmaps } from '@mipwright/core';
import { createMipmapTexture, MipmapLoader } from '@mipwright/three-loader';
import * as THREE from 'three';
import { describe, expect, test, vi } from 'vitest';
import { bakeImage, flat, noise } from '../../../test/support/images.js';

describe('on a server', () => {
  test('a baked file loads, with no worker or document', async () => {
    const url = `data:;base64,${Buffer.from(await bakeImage(noise(256, 256))).toString('base64')}`;
    const texture = await new MipmapLoader().withOptions({ flipY: false }).loadAsync(url);
    expect(texture).toBeInstanceOf(THREE.DataTexture);
    expect(Buffer.compare(texture.mipmaps[0].data, noise(256, 256).data)).toBe(0);
  });

  test("createMipmapTexture leaves rows alone and takes Three's constants", () => {
    const raw = {
      data: new Float32Array([0, 1]),
      width: 1,
      height: 2,
      format: THREE.RedFormat,
      type: THREE.FloatType,
      colorSpace: THREE.LinearSRGBColorSpace,
    };
    const texture = createMipmapTexture(raw, {
      type: THREE.HalfFloatType,
      wrap: [THREE.RepeatWrapping, 'clamp'],
    });
    expect(texture).toMatchObject({
      format: THREE.RedFormat,
      type: THREE.HalfFloatType,
      wrapS: THREE.RepeatWrapping,
      generateMipmaps: false,
      minFilter: THREE.LinearMipmapLinearFilter,
      unpackAlignment: 1,
    });
    expect(texture.mipmaps.map(({ data }) => [...data])).toEqual([[0, 0x3c00], [0x3800]]);
    expect(
      createMipmapTexture(buildMipmaps(noise(16, 16)), { maxSize: 4 }).mipmaps.map(
        ({ width }) => width,
      ),
    ).toEqual([4, 2, 1]);
  });

  test('without a renderer the limit is 4096, with one warning', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const wide = flat([0, 0, 0, 0], 8192, 1);
    createMipmapTexture(wide, { maxSize: 1024 });
    expect(warn).not.toHaveBeenCalled();
    expect([wide, wide].map((pixels) => createMipmapTexture(pixels).image.width)).toEqual([
      4096, 4096,
    ]);
    expect(warn).toHaveBeenCalledOnce();
    warn.mockRestore();
  });

  test('the manager has finished by the time a load rejects', async () => {
    const finished = vi.fn();
    try {
      await new MipmapLoader(null, new THREE.LoadingManager(finished)).loadAsync('data:,words');
    } catch {
      expect(finished).toHaveBeenCalledOnce();
    }
    expect.assertions(1);
  });

  test('mistakes are refused, with the fix', () => {
    expect(() => new MipmapLoader(new THREE.LoadingManager())).toThrow(/goes second/);
    expect(() => new MipmapLoader().withOptions({ type: 'flaot' })).toThrow(/Did you mean "float"/);
    expect(() =>
      createMipmapTexture({ data: new Uint8Array(32), width: 2, height: 2, depth: 2 }),
    ).toThrow(/3D/);
    expect(() => createMipmapTexture('/wall.png')).toThrow(/use MipmapLoader/);
  });
});
