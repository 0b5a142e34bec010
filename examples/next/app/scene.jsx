'use client';

import { MipmapLoader } from '@mipwright/three-loader';
import { useEffect, useRef } from 'react';
import * as THREE from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { KTX2Loader } from 'three/addons/loaders/KTX2Loader.js';
import sign from './sign.gltf?mipmaps';

async function loadScene(renderer, texture, model) {
  const ktx2 = new KTX2Loader().detectSupport(renderer);
  const [map, gltf] = await Promise.all([
    new MipmapLoader(renderer).loadAsync(texture),
    new GLTFLoader().setKTX2Loader(ktx2).loadAsync(model.url),
  ]).finally(() => ktx2.dispose());
  const wall = new THREE.Mesh(new THREE.PlaneGeometry(2, 2), new THREE.MeshBasicMaterial({ map }));
  wall.position.x = -1;
  gltf.scene.position.x = 1;
  return new THREE.Scene().add(wall, gltf.scene);
}

export function Scene({ texture, model = sign }) {
  const canvas = useRef(null);
  useEffect(() => {
    const renderer = new THREE.WebGLRenderer({ canvas: canvas.current });
    const camera = new THREE.OrthographicCamera(-2, 2, 1, -1, -1, 1);
    let isShown = true;
    loadScene(renderer, texture, model).then((scene) => isShown && renderer.render(scene, camera));
    return () => {
      isShown = false;
      renderer.dispose();
    };
  }, [texture, model]);
  return <canvas ref={canvas} width={512} height={256} />;
}
