import { TargetCamera } from '@babylonjs/core/Cameras/targetCamera.js';
import { Engine } from '@babylonjs/core/Engines/engine.js';
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js';
import { Texture } from '@babylonjs/core/Materials/Textures/texture.js';
import { Color3, Color4 } from '@babylonjs/core/Maths/math.color.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { CreateGround } from '@babylonjs/core/Meshes/Builders/groundBuilder.js';
import { CreatePlane } from '@babylonjs/core/Meshes/Builders/planeBuilder.js';
import { Scene } from '@babylonjs/core/scene.js';
import { loadTexture, register } from '@mipwright/engines/babylon';
import bricks from '../generated/bricks.png?mipmaps&wrap=repeat';
import foliageUrl from '../generated/foliage.png';

const canvas = document.querySelector('canvas') as HTMLCanvasElement;
const status = document.querySelector('[role=status]') as HTMLElement;

const engine = new Engine(canvas, true, {}, true);
const scene = new Scene(engine);
scene.clearColor = new Color4(0.6, 0.75, 0.9);
new TargetCamera('camera', new Vector3(0, 1.6, 0), scene);

function unlit(diffuseTexture: Texture): StandardMaterial {
  const material = new StandardMaterial(diffuseTexture.name, scene);
  const emissiveColor = Color3.White();
  return Object.assign(material, { diffuseTexture, emissiveColor, disableLighting: true });
}

async function main(): Promise<void> {
  register();
  const floor = new Texture(bricks.url, scene);
  floor.uScale = floor.vScale = 100;
  CreateGround('floor', { width: 400, height: 400 }, scene).material = unlit(floor);

  const foliage = await loadTexture(foliageUrl, scene, { preset: 'foliage' });
  foliage.hasAlpha = true;
  const leaves = Object.assign(unlit(foliage), { alphaCutOff: 0.5 });
  for (let z = 10; z < 100; z *= 1.5) {
    for (const x of [-4, 4]) {
      const tree = CreatePlane('tree', { size: 5 }, scene);
      tree.position.set(x, 2.5, z);
      tree.material = leaves;
    }
  }

  await scene.whenReadyAsync();
  const draw = () => {
    engine.resize();
    scene.render();
  };
  draw();
  addEventListener('resize', draw);
  status.textContent = `Floor: ${floor.getSize().width} texels. Trees: ${foliage.getSize().width}.`;
}

main().catch((error) => {
  status.textContent = error.message;
});
