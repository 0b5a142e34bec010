// `upgradeTextures`: each scene is drawn beside a twin that was left as it is.
import { describe, expect, test } from 'vitest';
import { bakeImage, png } from '../../../test/support/images.js';
import { quadModel, toGlb } from '../../../test/support/models.js';
import { useBrowser } from '../../../test/support/pages.js';
import { ripples, sunset } from '../../../test/support/smooth-images.js';
import { EVERY_RENDERER, eachRenderer } from '../../../test/support/tiers.js';

const openPage = useBrowser();

/** Blades two texels wide, on a third of the image. The GPU's own levels lose them. */
function grass(isMask) {
  const { data, width, height } = sunset(128);
  for (let at = 0; at < data.length; at += 4) {
    const [x, y] = [(at / 4) % width, Math.floor(at / 4 / width)];
    const alpha = (x + Math.floor(3 * Math.sin(y / 9)) + 6) % 6 < 2 ? 255 : 0;
    data.set(isMask ? [alpha, alpha, alpha, 255] : [40, 160, 40, alpha], at);
  }
  return { data, width, height };
}

const FBX = `; FBX 7.4.0 project file
FBXHeaderExtension:  {
\tFBXVersion: 7400
}
Objects:  {
\tGeometry: 1, "Geometry::", "Mesh" {
\t\tVertices: *12 {
\t\t\ta: -1,-1,0,1,-1,0,1,1,0,-1,1,0
\t\t}
\t\tPolygonVertexIndex: *4 {
\t\t\ta: 0,1,2,-4
\t\t}
${[
  ['Normal', 'Normals: *12', '0,0,1,0,0,1,0,0,1,0,0,1'],
  ['UV', 'UV: *8', '0,0,1,0,1,1,0,1'],
]
  .map(
    ([layer, name, values]) => `\t\tLayerElement${layer}: 0 {
\t\t\tMappingInformationType: "ByPolygonVertex"
\t\t\tReferenceInformationType: "Direct"
\t\t\t${name} {
\t\t\t\ta: ${values}
\t\t\t}
\t\t}`,
  )
  .join('\n')}
\t}
\tModel: 2, "Model::quad", "Mesh" {
\t}
\tMaterial: 3, "Material::paint", "" {
\t\tShadingModel: "lambert"
\t}
${['a', 'normal']
  .map(
    (name, i) => `\tTexture: ${4 + i}, "Texture::${name}", "" {
\t\tFileName: "${name}.png"
\t}
\tVideo: ${6 + i}, "Video::${name}", "Clip" {
\t\tRelativeFilename: "${name}.png"
\t}`,
  )
  .join('\n')}
}
Connections:  {
\tC: "OO",2,0
\tC: "OO",1,2
\tC: "OO",3,2
\tC: "OP",4,3, "DiffuseColor"
\tC: "OP",5,3, "NormalMap"
\tC: "OO",6,4
\tC: "OO",7,5
}
`;

const [color, normal] = [await png(sunset(128)), await png(ripples(128))];
const files = {
  '/a.png': color,
  '/normal.png': normal,
  '/other.png': await png(ripples(32)),
  '/odd.png': await png(sunset(301, 262)),
  '/large.png': await png(sunset(512)),
  '/veiled.png': await png(sunset(128, 128, (u) => 40 + 200 * u)),
  '/grass.png': await png(grass(false)),
  '/mask.png': await png(grass(true)),
  '/a.ktx2': await bakeImage(sunset(128)),
  '/a.mtl': 'newmtl paint\nmap_Kd a.png\nnorm normal.png\n',
  '/a.fbx': FBX,
  '/a.glb': toGlb(
    quadModel(
      [color, normal],
      [
        {
          pbrMetallicRoughness: { baseColorTexture: { index: 0 }, metallicFactor: 0 },
          normalTexture: { index: 1 },
        },
      ],
    ),
  ),
};

async function open(kind = 'webgl', three = undefined) {
  const page = await openPage({ ...files }, { three });
  await page.evaluate(
    "import('/repo/test/support/upgrade-kit.js').then((m) => { globalThis.up = m; })",
  );
  await page.evaluate(async (kind) => {
    globalThis.kind = kind;
    globalThis.renderer = await kit.createRenderer(kind);
    globalThis.score = async (a, b, on = renderer) =>
      Math.round(up.psnr(await up.shoot(on, a), await up.shoot(on, b)));
    globalThis.formatsOf = ({ textures }) => textures.map((row) => row.skipped ?? row.format);
  }, kind);
  return page;
}

const tooLow = (scores, least) => Object.entries(scores).filter(([, dB]) => !(dB >= least));

eachRenderer(describe, EVERY_RENDERER)('%s, %s', (three, kind) => {
  test("four loaders' scenes draw as before, upgraded before or after a frame", async () => {
    const page = await open(kind, three);
    const { scores, formats } = await page.evaluate(async () => {
      const whenLoaded = async (load) => {
        const manager = new THREE.LoadingManager();
        manager.itemStart('all');
        const { promise, resolve } = Promise.withResolvers();
        manager.onLoad = resolve;
        const object = await load(manager);
        manager.itemEnd('all');
        return promise.then(() => up.lit(object));
      };
      const loaders = {
        texture: async () => {
          const maps = {
            map: await up.loadMap('/a.png'),
            normalMap: await up.loadMap('/normal.png', {}),
          };
          return up.quad(new THREE.MeshLambertMaterial(maps));
        },
        gltf: async (manager) =>
          (await new (await addon('GLTFLoader'))(manager).loadAsync('/a.glb')).scene,
        mtl: async (manager) =>
          up.quad(
            (await new (await addon('MTLLoader'))(manager).loadAsync('/a.mtl')).create('paint'),
          ),
        fbx: async (manager) => new (await addon('FBXLoader'))(manager).loadAsync('/a.fbx'),
      };
      const [scores, formats] = [{}, new Set()];
      for (const [name, load] of Object.entries(loaders)) {
        const [late, early] = [await whenLoaded(load), await whenLoaded(load)];
        const before = await up.shoot(renderer, late);
        if (new Set(before).size < 50) throw new Error(`The ${name} scene shows no texture`);
        for (const [when, scene] of Object.entries({ early, late })) {
          formats.add(`${when} ${formatsOf(await upgradeTextures(scene, renderer)).sort()}`);
          scores[`${name} ${when}`] = up.psnr(before, await up.shoot(renderer, scene));
        }
      }
      return { scores, formats: [...formats] };
    });
    expect(formats).toEqual([
      three === 'three' ? 'early bc5,bc7' : 'early bc7,bc7',
      'late bc7,bc7',
    ]);
    expect(tooLow(scores, 40)).toEqual([]);
    expect(page.problems).toEqual([]);
  });

  test('elements and bitmaps keep their rows and alpha, as blocks, plain or reduced', async () => {
    const page = await open(kind, three);
    const scores = await page.evaluate(async () => {
      const maps = {
        element: () => up.loadMap('/odd.png'),
        premultiplied: () => up.loadMap('/veiled.png', { premultiplyAlpha: true }),
        bitmap: () => up.loadBitmapMap('/veiled.png'),
        'premultiplied bitmap': () =>
          up.loadBitmapMap('/veiled.png', { premultiplyAlpha: 'premultiply' }),
      };
      const scores = {};
      for (const [name, load] of Object.entries(maps)) {
        const stock = await up.shoot(renderer, up.sceneOf(await load()));
        for (const options of [{}, { compress: false, maxSize: 200 }]) {
          const scene = up.sceneOf(await load());
          const { image } = up.mapOf(scene);
          const [{ skipped }] = (await upgradeTextures(scene, renderer, options)).textures;
          if (skipped || up.mapOf(scene).image !== image) throw new Error(`${name}: ${skipped}`);
          scores[`${name} ${JSON.stringify(options)}`] = up.psnr(
            stock,
            await up.shoot(renderer, scene),
          );
        }
      }
      return scores;
    });
    expect(tooLow(scores, 38)).toEqual([]);
    expect(page.problems).toEqual([]);
  });

  test('whatever the app does later draws as it would have', async () => {
    const page = await open(kind, three);
    const scores = await page.evaluate(async () => {
      const other = await up.loadMap('/other.png');
      const set = (fields) => (map) => Object.assign(map, fields);
      const changes = {
        image: set({ image: other.image, needsUpdate: true }),
        src: async (map) => {
          map.image.src = '/other.png';
          await map.image.decode();
          map.needsUpdate = true;
        },
        source: set({ source: other.source }),
        flipY: set({ flipY: false }),
        colorSpace: set({ colorSpace: THREE.NoColorSpace }),
        wrap: (map) => map.offset.set(0.5, 0) && set({ wrapS: THREE.RepeatWrapping })(map),
        nearest: (map) => map.repeat.set(0.1, 0.1) && set({ magFilter: THREE.NearestFilter })(map),
        clone: (map) => map.clone(),
        'flipped clone': (map) => set({ flipY: false })(map.clone()),
        "clone's image": (map) => set({ image: other.image })(map.clone()) && map,
        copy: (map) => new THREE.Texture().copy(map),
        dispose: (map) => map.dispose(),
        json: async (map) => {
          const json = up.sceneOf(map).toJSON();
          return up.mapOf(await new THREE.ObjectLoader().parseAsync(json));
        },
      };
      const scores = {};
      for (const [name, change] of Object.entries(changes)) {
        const scenes = [
          up.sceneOf(await up.loadMap('/a.png')),
          up.sceneOf(await up.loadMap('/a.png')),
        ];
        await upgradeTextures(scenes[1], renderer);
        for (const scene of scenes) {
          scene.children[1].material.map = (await change(up.mapOf(scene))) ?? up.mapOf(scene);
        }
        scores[name] = await score(...scenes);
      }
      const scenes = [
        up.sceneOf(await up.loadMap('/odd.png')),
        up.sceneOf(await up.loadMap('/odd.png')),
      ];
      await upgradeTextures(scenes[1], renderer, { maxSize: 200 });
      const second = await kit.createRenderer(kind === 'webgl' ? 'webgpu-gl' : 'webgl');
      return { ...scores, second: await score(...scenes, second) };
    });
    expect(tooLow(scores, 40)).toEqual([]);
    expect(page.problems).toEqual([]);
  });
});

test('distant foliage keeps its area, by alpha or by an alphaMap, and normals their length', async () => {
  const page = await open();
  const seen = await page.evaluate(async () => {
    const area = async (scene, side) =>
      (await up.shoot(renderer, scene, side)).filter((value, i) => i % 4 === 3 && value).length /
      side ** 2;
    const areas = [];
    for (const scene of [
      up.sceneOf(await up.loadMap('/grass.png'), { alphaTest: 0.5 }),
      up.sceneOf(null, { alphaMap: await up.loadMap('/mask.png', {}), alphaTest: 0.5 }),
    ]) {
      const stock = await area(scene, 15);
      await upgradeTextures(scene, renderer);
      areas.push([stock, await area(scene, 15)]);
    }
    const normalMap = await up.loadMap('/normal.png', {});
    await upgradeTextures(new THREE.MeshLambertMaterial({ normalMap }), renderer, {
      compress: false,
    });
    const errors = (await kit.readLevels(renderer, normalMap)).flatMap((level) =>
      level.flatMap((_, i) =>
        i % 4 ? [] : Math.hypot(...level.slice(i, i + 3).map((v) => 2 * v - 1)) - 1,
      ),
    );
    return { areas, worst: Math.max(...errors.map(Math.abs)) };
  });
  for (const [stock, ours] of seen.areas) {
    expect(stock).toBeLessThan(0.1);
    expect(Math.abs(ours - 1 / 3)).toBeLessThan(0.1);
  }
  expect(seen.worst).toBeLessThan(0.01);
});

test('the report is what the GPU is asked for; a budget is met, and a second call starts afresh', async () => {
  const page = await open();
  const seen = await page.evaluate(async () => {
    const gpu = up.countTextureBytes(renderer.getContext());
    const make = async () => {
      const map = await up.loadMap('/large.png');
      const maps = {
        map,
        aoMap: await up.loadMap('/large.png', {}),
        emissiveMap: await up.loadMap('/odd.png'),
      };
      const unfiltered = await up.loadMap('/a.png', { minFilter: THREE.LinearFilter });
      const materials = [maps, { map: map.clone(), transparent: true }, { map: unfiltered }];
      return up.lit(...materials.map((each) => up.quad(new THREE.MeshLambertMaterial(each))));
    };
    const askedBy = async (step) => {
      const before = gpu.asked;
      return [await step(), gpu.asked - before];
    };
    const [late, early] = [await make(), await make()];
    await up.shoot(renderer, up.sceneOf(null), 4);
    const base = gpu.live();
    const [, stock] = await askedBy(() => up.shoot(renderer, late, 4));
    const report = await upgradeTextures(late, renderer);
    const held = gpu.live() - base;
    const [, askedEarly] = await askedBy(async () => {
      const upgrading = upgradeTextures(early, renderer);
      await up.shoot(renderer, early, 4);
      await upgrading;
      await up.shoot(renderer, early, 4);
    });
    const [again, askedAgain] = await askedBy(() => upgradeTextures(late, renderer));
    const sizes = async (options) => {
      const { bytesAfter, textures } = await upgradeTextures(late, renderer, options);
      const matches = bytesAfter === gpu.live() - base - askedEarly;
      return [
        bytesAfter <= (options.budget ?? bytesAfter),
        matches,
        textures.map(({ width }) => width),
      ];
    };
    return {
      figures: [
        report.bytesBefore - stock,
        report.bytesAfter - held,
        askedEarly - held,
        askedAgain,
      ],
      ratio: report.bytesAfter / report.bytesBefore,
      uses: report.textures.map(({ name, use, texture }) => [name, use, texture.mipmaps.length]),
      again: [...new Set(formatsOf(again))],
      sizes: [await sizes({ budget: 600_000 }), await sizes({ budget: 1 }), await sizes({})],
    };
  });
  expect(seen.figures).toEqual([0, 0, 0, 0]);
  expect(seen.ratio).toBeLessThan(0.26);
  expect(seen.uses).toEqual([
    ['large.png', 'color', 10],
    ['large.png', 'data', 10],
    ['odd.png', 'color', 9],
    ['large.png', 'color', 10],
    ['a.png', 'data', 1],
  ]);
  expect(seen.again).toEqual(['It is already upgraded.']);
  expect(seen.sizes).toEqual([
    [true, true, [512, 256, 304, 512, 128]],
    [false, true, [64, 64, 76, 64, 128]],
    [true, true, [512, 512, 304, 512, 128]],
  ]);
  expect(page.problems).toEqual([expect.stringContaining('cannot be met')]);
});

test('it leaves what it cannot better, says why, and goes on after a failure', async () => {
  const page = await open();
  const seen = await page.evaluate(async () => {
    const named = async (name, fields) => up.loadMap('/a.png', { name, ...fields });
    const [closing, shared] = [await up.loadBitmapMap('/a.png'), await named('shared')];
    const maps = [
      new THREE.CanvasTexture(document.createElement('canvas')),
      new THREE.DataTexture(new Uint8Array(4), 1, 1),
      new THREE.WebGLRenderTarget(4, 4).texture,
      new THREE.Texture(),
      await named('pixels', { magFilter: THREE.NearestFilter }),
      await named('unwanted'),
      closing,
      shared,
      await named('small'),
    ];
    const uniforms = { a: { value: [shared] }, b: { value: await named('wanted') } };
    const scene = up.lit(
      ...maps.map((map) => up.quad(new THREE.MeshBasicMaterial({ map }))),
      up.quad(new THREE.ShaderMaterial({ uniforms })),
      new THREE.Sprite(new THREE.SpriteMaterial({ map: await named('sprite') })),
      new THREE.Points(undefined, new THREE.PointsMaterial({ map: await named('points') })),
    );
    scene.background = await named('sky');
    const choices = { unwanted: false, wanted: { preset: 'data' }, small: { compress: 'small' } };
    const progress = [];
    const upgrading = upgradeTextures(scene, renderer, {
      select: ({ name }) => choices[name],
      onProgress: ({ loaded, total }) => progress.push(`${loaded}/${total}`),
    });
    closing.image.close();
    return { formats: formatsOf(await upgrading), progress, isReleased: closing.version > 0 };
  });
  expect(seen.formats).toEqual(
    [
      'background',
      'canvas',
      'data texture',
      'render target',
      'not loaded',
      'NEAREST',
      'select returned false',
      'could not be upgraded',
      'unknown',
      'bc1',
      'bc7',
      'bc7',
      'bc7',
    ].map((text) => expect.stringContaining(text)),
  );
  expect(seen.progress).toEqual(['1/5', '2/5', '3/5', '4/5', '5/5']);
  expect(seen.isReleased).toBe(true);
});

test('it ends without frames, stops on its signal, and refuses wrong arguments', async () => {
  const page = await open();
  const seen = await page.evaluate(async () => {
    globalThis.requestAnimationFrame = () => 0;
    const make = async () => {
      const maps = await Promise.all(Array.from({ length: 6 }, () => up.loadMap('/large.png')));
      return maps.map((map) => new THREE.MeshBasicMaterial({ map }));
    };
    const materials = await make();
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    const why = (promise) => promise.catch(({ code, message }) => `${code}: ${message}`);
    const aborted = await why(upgradeTextures(materials, renderer, options));
    const drawable = materials.every(({ map }) => map.version > 0);
    const rest = formatsOf(await upgradeTextures(materials, renderer)).sort();
    return {
      aborted,
      drawable,
      rest,
      refusals: [
        await why(upgradeTextures({ scene: {} }, renderer)),
        await why(upgradeTextures(materials)),
        await why(upgradeTextures(materials, renderer, { budjet: 1 })),
      ],
    };
  });
  expect(seen).toEqual({
    aborted: expect.stringMatching(/^aborted/),
    drawable: true,
    rest: ['It is already upgraded.', ...Array(5).fill('bc7')],
    refusals: [/gltf\.scene/, /Pass the renderer/, /"budget"/].map((text) =>
      expect.stringMatching(text),
    ),
  });
});

test("MipmapLoader's own textures are compressed, and rebuilt where a preset was forgotten", async () => {
  const page = await open();
  const seen = await page.evaluate(async () => {
    const loader = new MipmapLoader(renderer);
    const stock = up.sceneOf(await up.loadMap('/a.png'));
    const rows = [];
    for (const [url, options] of [
      ['/a.png', {}],
      ['/a.ktx2', {}],
      ['/a.png', { keepPixels: false }],
    ]) {
      const scene = up.sceneOf(await loader.withOptions(options).loadAsync(url));
      await up.shoot(renderer, scene);
      await kit.until(
        () => options.keepPixels === undefined || up.mapOf(scene).image.data === null,
      );
      const [format] = formatsOf(await upgradeTextures(scene, renderer));
      const isRight = (await score(stock, scene)) > 40;
      const widthWith = async (limit) =>
        (await upgradeTextures(scene, renderer, limit)).textures[0].width;
      rows.push([format, isRight, await widthWith({ maxSize: 64 }), await widthWith({})]);
    }
    const foliage = up.sceneOf(await loader.loadAsync('/grass.png'), { alphaTest: 0.5 });
    await upgradeTextures(foliage, renderer);
    const drawn = (await up.shoot(renderer, foliage, 15)).filter(
      (value, i) => i % 4 === 3 && value,
    );
    return { rows, area: drawn.length / 225 };
  });
  expect(seen.rows).toEqual(Array(3).fill(['bc7', true, 64, 128]));
  expect(seen.area).toBeGreaterThan(0.23);
  expect(page.problems).toEqual([]);
});

test('an upgraded scene exports as it did, and comes back after a lost context', async () => {
  const page = await open();
  const seen = await page.evaluate(async () => {
    const make = async () => {
      const maps = {
        map: await up.loadMap('/odd.png'),
        roughnessMap: await up.loadMap('/a.png', {}),
      };
      return up.quad(new THREE.MeshStandardMaterial(maps));
    };
    const [stock, ours] = [await make(), await make()];
    await upgradeTextures(ours, renderer, { maxSize: 200 });
    const [GLTFExporter, USDZExporter] = await Promise.all(
      ['GLTFExporter', 'USDZExporter'].map((name) => addon(name, 'exporters')),
    );
    const [images, usdz] = [[], []];
    for (const mesh of [stock, ours]) {
      images.push((await new GLTFExporter().parseAsync(mesh)).images);
      usdz.push((await new USDZExporter().parseAsync(new THREE.Scene().add(mesh))).byteLength);
    }
    const scenes = [stock, ours].map(({ material }) => up.sceneOf(material.map));
    await kit.loseAndRestoreContext(renderer);
    return { images, growth: usdz[1] / usdz[0], dB: await score(...scenes) };
  });
  expect(seen.images[1]).toEqual(seen.images[0]);
  expect(seen.growth).toBeCloseTo(1, 1);
  expect(seen.dB).toBeGreaterThan(40);
});

test('node materials and instanced, batched and skinned meshes are covered', async () => {
  const page = await open();
  await page.evaluate("import('three/webgpu').then((m) => { globalThis.GPU = m; })");
  const seen = await page.evaluate(async () => {
    const slots = Object.keys(new GPU.MeshPhysicalNodeMaterial()).filter(
      (name) => /map$/i.test(name) && name !== 'envMap',
    );
    const { image } = await up.loadMap('/a.png');
    const named = (name) => Object.assign(new THREE.Texture(image), { name, needsUpdate: true });
    const physical = new GPU.MeshPhysicalNodeMaterial();
    for (const name of slots) physical[name] = named(name);
    physical.emissiveNode = GPU.TSL.texture(named('node')).mul(2);
    const basic = (name) => new THREE.MeshBasicMaterial({ map: named(name) });
    const scene = up.lit(
      new THREE.InstancedMesh(undefined, physical, 1),
      new THREE.BatchedMesh(1, 3, 3, basic('batched')),
      new THREE.SkinnedMesh(undefined, [basic('skinned')]),
    );
    const { textures } = await upgradeTextures(scene, renderer);
    const namesWhere = (keeps) => textures.filter(keeps).map(({ name }) => name);
    return {
      slots,
      taken: namesWhere(({ format }) => format.startsWith('bc')),
      normals: namesWhere(({ use }) => use === 'normal'),
      left: namesWhere(({ skipped }) => skipped),
    };
  });
  expect(seen.slots.length).toBeGreaterThan(15);
  expect(seen.taken).toEqual(expect.arrayContaining([...seen.slots, 'batched', 'skinned']));
  expect(seen).toMatchObject({ normals: ['normalMap', 'clearcoatNormalMap'], left: ['node'] });
});
