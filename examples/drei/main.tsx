import { useUpgradedTextures } from '@mipwright/three-loader/react';
import { Clone, OrbitControls, useGLTF, useTexture } from '@react-three/drei';
import { Canvas, useThree } from '@react-three/fiber';
import { StrictMode, Suspense } from 'react';
import { createRoot } from 'react-dom/client';
import { RepeatWrapping } from 'three';
import bricksUrl from '../generated/bricks.png';
import groveUrl from '../generated/grove.gltf?url';

const ROWS = [0, 1, 2, 3, 4, 5, 6, 7];

useGLTF.preload(groveUrl, false);

function Avenue() {
  const grove = useGLTF(groveUrl, false);
  const bricks = useTexture(bricksUrl);
  bricks.wrapS = RepeatWrapping;
  bricks.wrapT = RepeatWrapping;
  useUpgradedTextures([grove.scene, useThree((state) => state.scene)]);
  return (
    <>
      <mesh rotation-x={-Math.PI / 2}>
        <planeGeometry args={[200, 200]} />
        <meshBasicMaterial map={bricks} map-repeat={[80, 80]} />
      </mesh>
      {ROWS.flatMap((row) =>
        [-4, 4].map((x) => (
          <Clone key={`${row},${x}`} object={grove.scene} position={[x, 0, -10 * row]} />
        )),
      )}
    </>
  );
}

createRoot(document.querySelector('#root') as HTMLElement).render(
  <StrictMode>
    <div className="stage">
      <Canvas flat frameloop="demand" camera={{ position: [0, 3, 14], fov: 42 }}>
        <color attach="background" args={['#d5e6f2']} />
        <ambientLight intensity={3} />
        <OrbitControls target={[0, 2, 0]} />
        <Suspense>
          <Avenue />
        </Suspense>
      </Canvas>
    </div>
  </StrictMode>,
);
