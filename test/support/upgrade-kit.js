// Runs in the page: small scenes for `upgradeTextures`, each made twice, to be drawn beside its twin.
import * as THREE from 'three';
import { capture, toSrgbBytes } from './gpu-kit.js';

export * from './gpu-spy.js';

export async function loadMap(url, fields = { colorSpace: THREE.SRGBColorSpace }) {
  return Object.assign(await new THREE.TextureLoader().loadAsync(url), fields);
}

export async function loadBitmapMap(url, options = { premultiplyAlpha: 'none' }) {
  const texture = new THREE.Texture(
    await createImageBitmap(await (await fetch(url)).blob(), options),
  );
  return Object.assign(texture, { colorSpace: THREE.SRGBColorSpace, needsUpdate: true });
}

export function lit(...objects) {
  const light = new THREE.DirectionalLight('white', 2.5);
  light.position.set(1, 1, 2);
  return new THREE.Scene().add(light, ...objects);
}

export const quad = (material) => new THREE.Mesh(new THREE.PlaneGeometry(2, 2), material);
export const sceneOf = (map, more) => lit(quad(new THREE.MeshBasicMaterial({ map, ...more })));
export const mapOf = (scene) => scene.children[1].material.map;

export async function shoot(renderer, scene, side = 128, view = undefined) {
  return toSrgbBytes(await capture(renderer, scene, side, side, view));
}
