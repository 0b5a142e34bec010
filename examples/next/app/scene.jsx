'use client';

import { MipmapLoader } from '@mipwright/three-loader';
import { useEffect, useRef } from 'react';
import * as THREE from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { KTX2Loader } from 'three/addons/loaders/KTX2Loader.js';
import sign from './sign.gltf?mipmaps';

async function loadScene(renderer, texture) {
  const ktx2 = new KTX2Loader().detectSupport(renderer);
  const [map, { scene: model }] = await Promise.all([
    new MipmapLoader(renderer).loadAsync(texture),
    new GLTFLoader().setKTX2Loader(ktx2).loadAsync(sign.url),
  ]).finally(() => ktx2.dispose());
  const wall = new THREE.Mesh(new THREE.PlaneGeometry(2, 2), new THREE.MeshBasicMaterial({ map }));
  wall.position.x = -1;
  model.position.x = 1;
  return new THREE.Scene().add(wall, model);
}

export function Scene({ texture }) {
  const canvas = useRef(null);
  useEffect(() => {
    const renderer = new THREE.WebGLRenderer({ canvas: canvas.current });
    const camera = new THREE.OrthographicCamera(-2, 2, 1, -1, -1, 1);
    let isShown = true;
    loadScene(renderer, texture).then((scene) => isShown && renderer.render(scene, camera));
    return () => {
      isShown = false;
      renderer.dispose();
    };
  }, [texture]);
  return <canvas ref={canvas} width={512} height={256} />;
}
