import { MipmapLoader } from '@mipwright/three-loader';
import * as THREE from 'three';
import bricksUrl from '../generated/bricks.png';
import bakedBricks from '../generated/bricks.png?mipmaps&wrap=repeat';
import bakedNormals from '../generated/bricks_normal.png?mipmaps&preset=normal&wrap=repeat';

const SIDE = 120;
const TILE = 2;

const canvas = document.querySelector('canvas') as HTMLCanvasElement;
const status = document.querySelector('[role=status]') as HTMLElement;
const renderer = new THREE.WebGLRenderer({ canvas, antialias: true });
renderer.setPixelRatio(Math.min(devicePixelRatio, 2));

const loader = new MipmapLoader(renderer);
const [baked, runtime, normalMap] = await Promise.all([
  loader.loadAsync(bakedBricks),
  loader.withOptions({ wrap: 'repeat' }).loadAsync(bricksUrl),
  loader.loadAsync(bakedNormals),
]).catch((error) => {
  status.textContent = error.message;
  throw error;
});
for (const texture of [baked, runtime, normalMap]) {
  texture.repeat.setScalar(SIDE / TILE);
  texture.anisotropy = 4;
}

function halfFloor(map: THREE.Texture, side: -1 | 1): THREE.Mesh {
  const geometry = new THREE.PlaneGeometry(SIDE, SIDE)
    .rotateX(-Math.PI / 2)
    .translate(SIDE / 2 + 0.015, 0, -SIDE / 2);
  const mesh = new THREE.Mesh(
    geometry,
    new THREE.MeshPhongMaterial({ map, normalMap, shininess: 20 }),
  );
  mesh.scale.x = side;
  return mesh;
}

const scene = new THREE.Scene();
scene.background = new THREE.Color('#f0dcc4');
scene.fog = new THREE.Fog(scene.background, 4, 70);
const sun = new THREE.DirectionalLight('#fff0dc', 3.2);
sun.position.set(0, 1, -1.6);
scene.add(halfFloor(baked, -1), halfFloor(runtime, 1), sun, new THREE.AmbientLight('#cfe0ff', 1.1));

const camera = new THREE.PerspectiveCamera(50, 1, 0.1, 200);
camera.position.y = 1.4;
camera.rotation.x = -0.3;

function draw(milliseconds = 0): void {
  // The floor repeats every tile, so the jump back is not seen.
  camera.position.z = -((milliseconds / 2500) % TILE);
  renderer.render(scene, camera);
}

new ResizeObserver(() => {
  renderer.setSize(canvas.clientWidth, canvas.clientHeight, false);
  camera.aspect = canvas.clientWidth / canvas.clientHeight;
  camera.updateProjectionMatrix();
  draw();
  status.textContent = `Baked: ${baked.mipmaps.length} levels. Runtime: ${runtime.mipmaps.length} levels.`;
}).observe(canvas);

if (!matchMedia('(prefers-reduced-motion: reduce)').matches) renderer.setAnimationLoop(draw);
