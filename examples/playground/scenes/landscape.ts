import * as THREE from 'three';

export const HAZE = '#e6eef0';
const ZENITH = '#6fa9e0';

/** A backdrop that fades from haze at the horizon to blue. */
export function sky(): THREE.Mesh {
  const geometry = new THREE.PlaneGeometry(900, 600, 1, 24);
  const { position } = geometry.attributes;
  const colors = Array.from({ length: position.count }, (_, i) => {
    const height = THREE.MathUtils.clamp(position.getY(i) / 190, 0, 1);
    return new THREE.Color(HAZE).lerp(new THREE.Color(ZENITH), 1 - (1 - height) ** 2).toArray();
  });
  geometry.setAttribute('color', new THREE.Float32BufferAttribute(colors.flat(), 3));
  return new THREE.Mesh(
    geometry.translate(0, 0, -300),
    new THREE.MeshBasicMaterial({ vertexColors: true, fog: false }),
  );
}

/** A level strip that runs from the camera to the horizon. */
export function strip(width: number, color: string, height: number): THREE.Mesh {
  const geometry = new THREE.PlaneGeometry(width, 300)
    .rotateX(-Math.PI / 2)
    .translate(0, height, -145);
  return new THREE.Mesh(geometry, new THREE.MeshBasicMaterial({ color }));
}

/** Grass with a path down the middle. It has no texture, so nothing competes with the subject. */
export function meadow(): THREE.Mesh[] {
  return [strip(600, '#86a85a', -0.1), strip(3.2, '#9db36b', -0.05), strip(2.4, '#d9caa4', 0)];
}
