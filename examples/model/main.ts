import * as THREE from 'three';
import transcoderScript from 'three/addons/libs/basis/basis_transcoder.js?url';
import transcoderBinary from 'three/addons/libs/basis/basis_transcoder.wasm?url';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { KTX2Loader } from 'three/addons/loaders/KTX2Loader.js';
import baked from '../generated/grove.gltf?mipmaps';
import plainUrl from '../generated/grove.gltf?url';

const canvas = document.querySelector('canvas') as HTMLCanvasElement;
const status = document.querySelector('[role=status]') as HTMLElement;
const renderer = new THREE.WebGLRenderer({ canvas });

// The bundler renames the transcoder's two files.
const transcoder = new THREE.LoadingManager().setURLModifier((url) =>
  url.endsWith('.wasm') ? transcoderBinary : transcoderScript,
);
const loader = new GLTFLoader().setKTX2Loader(new KTX2Loader(transcoder).detectSupport(renderer));

const scene = new THREE.Scene().add(new THREE.AmbientLight(0xffffff, 3));
scene.background = new THREE.Color('#cfe3f5');
const camera = new THREE.PerspectiveCamera(40, 1, 1, 1000);
camera.position.set(0, 5, 9);
camera.lookAt(0, 1, -6);

async function plant(url: string, side: number): Promise<void> {
  const { scene: model } = await loader.loadAsync(url);
  for (let row = 0; row < 16; row++) {
    for (let column = 0; column < 8; column++) {
      const copy = model.clone();
      copy.position.set(side * (3 + 5 * column), 0, -7 * row);
      // Mirrored, so that the two halves can be compared.
      copy.scale.x = side;
      scene.add(copy);
    }
  }
}

function draw(): void {
  renderer.setSize(canvas.clientWidth, canvas.clientHeight, false);
  camera.aspect = canvas.clientWidth / canvas.clientHeight;
  camera.updateProjectionMatrix();
  renderer.render(scene, camera);
}

Promise.all([plant(plainUrl, -1), plant(baked.url, 1)]).then(
  () => {
    draw();
    new ResizeObserver(draw).observe(canvas);
    status.textContent = 'Left: mipmaps by the GPU. Right: baked, and compressed on the GPU.';
  },
  (error) => {
    status.textContent = String(error);
  },
);
