import { MipmapLoader } from '@mipwright/three-loader';
import { useLoader, useThree } from '@react-three/fiber';
import bricks from '../generated/bricks.png?mipmaps&wrap=repeat';
import foliageUrl from '../generated/foliage.png';

const plainLoader = new MipmapLoader();
// useLoader caches by loader and URL, not by options, so each set of options needs a loader of its
// own.
const foliageLoader = new MipmapLoader().withOptions({ preset: 'foliage' });

export function Paving() {
  const renderer = useThree((state) => state.gl);
  const map = useLoader(plainLoader, bricks.url, (loader) => loader.setRenderer(renderer));
  return (
    <mesh rotation-x={-Math.PI / 2}>
      <planeGeometry args={[200, 200]} />
      <meshBasicMaterial map={map} map-repeat={[80, 80]} map-anisotropy={4} />
    </mesh>
  );
}

export function Tree({ x, z }: { x: number; z: number }) {
  const renderer = useThree((state) => state.gl);
  const map = useLoader(foliageLoader, foliageUrl, (loader) => loader.setRenderer(renderer));
  return (
    <mesh position={[x, 3, z]}>
      <planeGeometry args={[6, 6]} />
      <meshBasicMaterial map={map} alphaTest={0.5} />
    </mesh>
  );
}
