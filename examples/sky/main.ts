import { MipmapLoader } from '@mipwright/three-loader';
import * as THREE from 'three';
import panorama from '../generated/sky.png?mipmaps&wrap=repeat,clamp&resize=none';

const canvas = document.querySelector('canvas') as HTMLCanvasElement;
const status = document.querySelector('[role=status]') as HTMLElement;
const renderer = new THREE.WebGLRenderer({ canvas, antialias: true });
renderer.setPixelRatio(Math.min(devicePixelRatio, 2));

// As with TextureLoader, the texture can be assigned before it has loaded.
const sky = new MipmapLoader(renderer).load(
  panorama,
  ({ image }) => {
    draw();
    status.textContent = `A panorama of ${image.width} × ${image.height}.`;
  },
  undefined,
  (error) => {
    status.textContent = String(error);
  },
);
sky.mapping = THREE.EquirectangularReflectionMapping;

const scene = new THREE.Scene();
scene.background = sky;
scene.environment = sky;
for (const [i, roughness] of [0, 0.3, 0.7].entries()) {
  const material = new THREE.MeshStandardMaterial({ metalness: 1, roughness });
  const sphere = new THREE.Mesh(new THREE.SphereGeometry(0.7, 48, 32), material);
  sphere.position.x = (i - 1) * 1.7;
  scene.add(sphere);
}

const camera = new THREE.PerspectiveCamera(55, 1, 0.1, 100);

function draw(milliseconds = 0): void {
  camera.position.setFromCylindricalCoords(4.5, 0.6 * Math.sin(milliseconds / 6000), 0);
  camera.lookAt(0, 0, 0);
  renderer.render(scene, camera);
}

new ResizeObserver(() => {
  renderer.setSize(canvas.clientWidth, canvas.clientHeight, false);
  camera.aspect = canvas.clientWidth / canvas.clientHeight;
  // A narrow canvas would crop the outer spheres.
  camera.zoom = Math.min(1, camera.aspect / 1.3);
  camera.updateProjectionMatrix();
  draw();
}).observe(canvas);

if (!matchMedia('(prefers-reduced-motion: reduce)').matches) renderer.setAnimationLoop(draw);
