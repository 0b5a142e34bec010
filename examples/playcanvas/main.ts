import { loadTexture, register } from '@mipwright/engines/playcanvas';
import { Application, Asset, Color, Entity, StandardMaterial, type Texture } from 'playcanvas';
import bricks from '../generated/bricks.png?mipmaps&wrap=repeat';
import foliageUrl from '../generated/foliage.png';

const canvas = document.querySelector('canvas') as HTMLCanvasElement;
const status = document.querySelector('[role=status]') as HTMLElement;

const app = new Application(canvas);
const camera = new Entity('camera');
camera.addComponent('camera', { clearColor: new Color(0.6, 0.75, 0.9) });
camera.setPosition(0, 1.6, 0);
app.root.addChild(camera);

function unlit(emissiveMap: Texture): StandardMaterial {
  const colors = { diffuse: Color.BLACK, emissive: Color.WHITE };
  return Object.assign(new StandardMaterial(), { ...colors, emissiveMap, useLighting: false });
}

function addPlane(material: StandardMaterial, side: number): Entity {
  const plane = new Entity();
  material.update();
  plane.addComponent('render', { type: 'plane', material });
  plane.setLocalScale(side, 1, side);
  app.root.addChild(plane);
  return plane;
}

async function main(): Promise<void> {
  register(app);
  const asset = new Asset('bricks', 'texture', { url: bricks.url }, { anisotropy: 4 });
  app.assets.add(asset);
  app.assets.load(asset);
  await new Promise((loaded, failed) => {
    asset.on('error', (message) => failed(new Error(message)));
    asset.ready(loaded);
  });
  const floor = asset.resource as Texture;
  const paving = unlit(floor);
  paving.emissiveMapTiling.set(100, 100);
  addPlane(paving, 400);

  const foliage = await loadTexture(foliageUrl, app, { preset: 'foliage' });
  const leaves = Object.assign(unlit(foliage), { opacityMap: foliage, alphaTest: 0.5 });
  for (let z = 10; z < 100; z *= 1.5) {
    for (const x of [-4, 4]) {
      const tree = addPlane(leaves, 5);
      tree.setPosition(x, 2.5, -z);
      tree.setEulerAngles(90, 0, 0);
    }
  }

  const draw = () => {
    const { clientWidth, clientHeight } = canvas;
    app.graphicsDevice.setResolution(
      clientWidth * devicePixelRatio,
      clientHeight * devicePixelRatio,
    );
    app.render();
  };
  draw();
  addEventListener('resize', draw);
  status.textContent = `Floor: ${floor.width} texels. Trees: ${foliage.width}.`;
}

main().catch((error) => {
  status.textContent = error.message;
});
