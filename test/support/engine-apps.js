// The smallest app for each engine. It draws a baked file through the engine's own loader and a PNG
// through `loadTexture`, and puts a pixel of each in the title.

export const ENGINE_PACKAGES = ['pixi.js', '@babylonjs/core', 'playcanvas'];

const app = (imports, body) => (entry) =>
  `import { loadTexture, register } from '${entry}';
  import wall from './wall.png?mipmaps';
  ${imports}
  const canvas = Object.assign(document.createElement('canvas'), { width: 8, height: 8 });
  const drawn: string[] = [];
  function keepPixel() {
    const context = new OffscreenCanvas(8, 8).getContext('2d')!;
    context.drawImage(canvas, 0, 0);
    drawn.push(context.getImageData(4, 4, 1, 1).data.join());
  }
  async function main() { ${body} }
  main().then(() => drawn.join(' '), String).then((title) => { document.title = title; });`;

export const ENGINE_APPS = {
  pixi: app(
    "import { Assets, autoDetectRenderer, Sprite } from 'pixi.js';",
    `const renderer = await autoDetectRenderer({ canvas, width: 8, height: 8 });
    register();
    for (const texture of [await Assets.load(wall.url), await loadTexture('/plain.png')]) {
      renderer.render(new Sprite(texture));
      keepPixel();
    }`,
  ),
  babylon: app(
    `import { Camera } from '@babylonjs/core/Cameras/camera.js';
    import { Engine } from '@babylonjs/core/Engines/engine.js';
    import { Layer } from '@babylonjs/core/Layers/layer.js';
    import { Texture } from '@babylonjs/core/Materials/Textures/texture.js';
    import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
    import { Scene } from '@babylonjs/core/scene.js';`,
    `const scene = new Scene(new Engine(canvas));
    new Camera('camera', Vector3.Zero(), scene);
    const layer = new Layer('layer', null, scene);
    register();
    for (const texture of [new Texture(wall.url, scene), await loadTexture('/plain.png', scene)]) {
      layer.texture = texture;
      await scene.whenReadyAsync();
      scene.render();
      keepPixel();
    }`,
  ),
  playcanvas: app(
    "import { Application, type Asset, Color, Entity, StandardMaterial, type Texture } from 'playcanvas';",
    `const app = new Application(canvas);
    const [camera, box, material] = [new Entity(), new Entity(), new StandardMaterial()];
    camera.addComponent('camera');
    camera.setPosition(0, 0, 2);
    box.addComponent('render', { type: 'box', material });
    app.root.addChild(camera);
    app.root.addChild(box);
    register(app);
    const asset = await new Promise<Asset>((resolve, reject) =>
      app.assets.loadFromUrl(wall.url, 'texture', (error, it) => (it ? resolve(it) : reject(error))),
    );
    for (const emissiveMap of [asset.resource as Texture, await loadTexture('/plain.png', app)]) {
      Object.assign(material, { emissive: Color.WHITE, emissiveMap }).update();
      app.render();
      keepPixel();
    }`,
  ),
};
