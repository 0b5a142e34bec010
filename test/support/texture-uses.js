// Runs in the page: the ways in which an app uses a texture, each as a function that builds a
// scene.
import * as THREE from 'three';
import { capture } from './gpu-kit.js';

const SIDE = 16;
const camera = new THREE.PerspectiveCamera(50, 1, 0.1, 10).translateZ(2.6);

function lit(...objects) {
  const sun = new THREE.DirectionalLight('white', 2);
  sun.position.set(0.5, 0.7, 2);
  return new THREE.Scene().add(...objects, sun, new THREE.AmbientLight('white', 0.6));
}

const ball = (material) => new THREE.Mesh(new THREE.SphereGeometry(1, 16, 12), material);
const sceneWith = (properties, ...objects) =>
  Object.assign(new THREE.Scene().add(new THREE.Group(), ...objects), properties);

function panorama(texture, mapping = THREE.EquirectangularReflectionMapping) {
  return Object.assign(texture, { mapping });
}

/** `shared` holds what makes the slots show. Slots that work together share a material. */
function slots(Material, names, shared) {
  return (texture) => {
    const maps = Object.fromEntries(names.split(' ').map((name) => [name, texture]));
    return lit(ball(new Material({ ...maps, ...shared })));
  };
}

const mirror = (more) =>
  ball(new THREE.MeshStandardMaterial({ metalness: 1, roughness: 0.2, ...more }));

export const COLOR_USES = {
  map: slots(THREE.MeshBasicMaterial, 'map'),
  lightMap: slots(THREE.MeshBasicMaterial, 'lightMap'),
  emissiveMap: slots(THREE.MeshLambertMaterial, 'emissiveMap', { emissive: 'white' }),
  matcap: slots(THREE.MeshMatcapMaterial, 'matcap'),
  'sheenColorMap, specularColorMap': slots(
    THREE.MeshPhysicalMaterial,
    'sheenColorMap specularColorMap',
    {
      sheen: 1,
      sheenColor: 'white',
      sheenRoughness: 0.5,
      color: '#222',
    },
  ),
  sprite: (map) => sceneWith({}, new THREE.Sprite(new THREE.SpriteMaterial({ map }))),
  points: (map) =>
    sceneWith(
      {},
      new THREE.Points(
        new THREE.PlaneGeometry(1.2, 1.2, 3, 3),
        new THREE.PointsMaterial({ map, size: 0.1 }),
      ),
    ),
  clone: (texture) => slots(THREE.MeshBasicMaterial, 'map')(texture.clone()),
  'repeated and turned': (texture) => {
    Object.assign(texture, {
      wrapS: THREE.RepeatWrapping,
      wrapT: THREE.MirroredRepeatWrapping,
      rotation: 0.4,
    });
    texture.repeat.set(1.5, 1.5);
    return slots(THREE.MeshBasicMaterial, 'map')(texture);
  },
  'flipY = false': (texture) =>
    slots(THREE.MeshBasicMaterial, 'map')(Object.assign(texture, { flipY: false })),
  'flat background': (background) => sceneWith({ background }),
  'panorama as background': (texture) => sceneWith({ background: panorama(texture) }),
  // Three draws a narrower blur at a larger size, for most of a minute on a software GPU.
  'blurred background': (texture) =>
    sceneWith({ background: panorama(texture), backgroundBlurriness: 0.55 }),
  environment: (texture) => sceneWith({ environment: panorama(texture) }, mirror()),
  'environment and background': (texture) =>
    sceneWith({ environment: panorama(texture), background: texture }, mirror()),
  'envMap of a standard material': (texture) =>
    sceneWith({}, mirror({ envMap: panorama(texture) })),
  'refracting envMap': (texture) =>
    slots(
      THREE.MeshBasicMaterial,
      'envMap',
    )(panorama(texture, THREE.EquirectangularRefractionMapping)),
};

export const DATA_USES = {
  alphaMap: slots(THREE.MeshBasicMaterial, 'alphaMap', { transparent: true }),
  'aoMap, specularMap': slots(THREE.MeshPhongMaterial, 'aoMap specularMap', {
    specular: 'white',
    shininess: 4,
  }),
  normalMap: slots(THREE.MeshLambertMaterial, 'normalMap'),
  bumpMap: slots(THREE.MeshLambertMaterial, 'bumpMap', { bumpScale: 5 }),
  displacementMap: slots(THREE.MeshNormalMaterial, 'displacementMap', { displacementScale: -0.4 }),
  gradientMap: slots(THREE.MeshToonMaterial, 'gradientMap'),
  'roughnessMap, metalnessMap': slots(THREE.MeshStandardMaterial, 'roughnessMap metalnessMap', {
    metalness: 1,
  }),
  'the clearcoat maps': slots(
    THREE.MeshPhysicalMaterial,
    'clearcoatMap clearcoatRoughnessMap clearcoatNormalMap',
    {
      clearcoat: 1,
      clearcoatRoughness: 1,
      color: '#222',
    },
  ),
  'the other physical maps': slots(
    THREE.MeshPhysicalMaterial,
    'sheenRoughnessMap specularIntensityMap iridescenceMap iridescenceThicknessMap anisotropyMap',
    { sheen: 1, sheenColor: 'white', iridescence: 1, anisotropy: 1, roughness: 0.5, color: '#222' },
  ),
  'transmissionMap, thicknessMap': slots(
    THREE.MeshPhysicalMaterial,
    'transmissionMap thicknessMap',
    {
      transmission: 1,
      thickness: 1,
    },
  ),
};

export const drawScene = (renderer, scene) => capture(renderer, scene, SIDE, SIDE, camera);

/** Draws a use. With `early`, the scene is made, and drawn once, before the file has arrived. */
export async function drawUse(renderer, use, load, early) {
  let texture;
  const loaded = new Promise((resolve, reject) => {
    texture = load(resolve, reject);
  });
  if (!early) await loaded;
  const scene = use(texture);
  if (early) await Promise.all([drawScene(renderer, scene), loaded]);
  return drawScene(renderer, scene);
}
