import { GL, GLU, webglHost } from '@mipwright/core/glu';
import { describe, expect, test } from 'vitest';
import { expectClose, label } from './support/chains.js';
import { CHANNELS, KINDS, onesOf, TYPES } from './support/kinds.js';
import { clamp, toLinear } from './support/reference.js';
import { useWebGlPage } from './support/webgl.js';

const inPage = useWebGlPage();
const RGBA8 = { format: 'rgba', type: 'unsigned_byte' };
const COLOR = { r: 0.8, g: 0.4, b: 0.15, a: 0.65, l: 0.8, d: 0.8 };
const INTERNAL_FORMATS = Object.keys(GL).filter((name) =>
  /^(ALPHA|S?LUMINANCE|INTENSITY|DEPTH|SRGB|R[EG\d])/.test(name),
);
const isInteger = (name) => /\dU?I$/.test(name);

/** A texel's stored values, and the RGBA that desktop GL unpacks from them. */
function texelOf(kind) {
  const rgba = { r: 0, g: 0, b: 0, a: 1 };
  const stored = [...CHANNELS[kind.format]].map((name, i) => {
    const one = onesOf(kind)[i];
    const round = TYPES[kind.type].float ? Number : Math.round;
    const value = name === 'i' ? (kind.type === 'bitmap' ? 1 : 100) : round(COLOR[name] * one);
    for (const lane of /[ldi]/.test(name) ? 'rgb' : name)
      rgba[lane] = value / (name === 'i' ? 255 : one);
    return value;
  });
  return { stored, rgba };
}

/** What a texture of that internal format samples as, in 8-bit steps. */
function sampled({ r, g, b, a }, internalFormat, { version, target }) {
  const name =
    [undefined, 'LUMINANCE', 'LUMINANCE_ALPHA', 'RGB', 'RGBA'][internalFormat] ?? internalFormat;
  if (name[0] === 'S') [r, g, b] = [r, g, b].map(toLinear);
  const isDepthTexture =
    version === 2 && target !== '3D' && /^DEPTH_COMPONENT(16|24|32F)/.test(name);
  const rules = [
    [/^ALPHA/, [0, 0, 0, a]],
    [/LUMINANCE.*ALPHA/, [r, r, r, a]],
    [/LUMINANCE|DEPTH/, isDepthTexture ? [r, 0, 0, 1] : [r, r, r, 1]],
    [/INTENSITY/, [r, r, r, r]],
    [/RGBA|_A/, [r, g, b, a]],
    [/RGB|_B/, [r, g, b, 1]],
    [/RG/, [r, g, 0, 1]],
    [/R/, [r, 0, 0, 1]],
  ];
  return rules.find(([pattern]) => pattern.test(name))[1].map((value) => 255 * clamp(value));
}

/** The rounding that WebGL 2's narrow formats add, by channel. */
function toleranceOf(internalFormat, version) {
  const bits = {
    RGBA4: [4, 4, 4, 4],
    RGB5_A1: [5, 5, 5, 1],
    RGB565: [5, 6, 5],
    RGB10_A2: [8, 8, 8, 2],
    R11F_G11F_B10F: [7, 7, 6],
  };
  const widths = (version === 2 && bits[internalFormat]) || [];
  return (_, i) => 1.5 + (widths[i % 4] ? 255 / (2 ** widths[i % 4] - 1) / 2 : 0);
}

/** Builds each flat texture, and samples its first and last level. */
function uploadAll({ version, target, cases }) {
  const { GL } = kit;
  const gl = kit.createContext(version);
  const glu = kit.createGlu(kit.webglHost(gl));
  const size = {
    '1D': { width: 3 },
    '2D': { width: 3, height: 5 },
    cube: { width: 3, height: 3 },
    '3D': { width: 3, height: 5, depth: 3 },
  }[target];
  const binding = { cube: gl.TEXTURE_CUBE_MAP, '3D': gl.TEXTURE_3D }[target] ?? gl.TEXTURE_2D;
  const shader =
    {
      cube: ['samplerCube', 'texture(map, vec3(uv * 2.0 - 1.0, 1))'],
      '3D': ['sampler3D', 'texture(map, vec3(uv, 0.5))'],
    }[target] ?? [];
  const targets =
    target === 'cube'
      ? [0, 1, 2, 3, 4, 5].map((i) => GL.TEXTURE_CUBE_MAP_POSITIVE_X + i)
      : [GL[`TEXTURE_${target}`]];
  const build = glu[`gluBuild${target === 'cube' ? '2D' : target}Mipmaps`];
  gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
  return cases.map(({ kind, stored, internalFormat }) => {
    kit.bindNewTexture(gl, binding);
    const { data } = kit.flatImage(stored, size, kind);
    const enums = [GL[kind.format.toUpperCase()], GL[kind.type.toUpperCase()]];
    const codes = targets.map((to) =>
      build(to, GL[internalFormat] ?? internalFormat, ...Object.values(size), ...enums, data),
    );
    // A texture that lacks a level samples as black, so one draw also shows that all of them are
    // there.
    const color = kit.draw(gl, 2, ...shader).slice(0, 4);
    return { code: Math.max(...codes), error: gl.getError(), color };
  });
}

async function expectColors(version, target, pairs) {
  const cases = pairs.map(([kind, internalFormat]) => ({ kind, internalFormat, ...texelOf(kind) }));
  const results = await inPage(uploadAll, { version, target, cases });
  expect(results).toHaveLength(pairs.length);
  cases.forEach(({ kind, internalFormat, rgba }, i) => {
    const message = label(kind, internalFormat);
    expect([results[i].code, results[i].error], message).toEqual([0, 0]);
    expectClose(
      results[i].color,
      sampled(rgba, internalFormat, { version, target }),
      toleranceOf(internalFormat, version),
      message,
    );
  });
}

describe.each([1, 2])('WebGL %i', (version) => {
  const sampledFormats = [
    1,
    2,
    3,
    4,
    ...INTERNAL_FORMATS.filter((name) => version === 1 || !isInteger(name)),
  ];

  describe.each(version === 2 ? ['1D', '2D', 'cube', '3D'] : ['1D', '2D', 'cube'])(
    '%s',
    (target) => {
      const kinds = KINDS.filter(({ type }) => target !== '3D' || type !== 'bitmap');

      test('every format and type samples as its colour', async () => {
        await expectColors(
          version,
          target,
          kinds.map((kind) => [kind, kind.format === 'rgb' ? 3 : 'RGBA']),
        );
      });

      test('every internal format keeps the channels that it names', async () => {
        const pairs = sampledFormats.flatMap((name, i) => [
          [RGBA8, name],
          [kinds[(i * 37 + target.charCodeAt(0)) % kinds.length], name],
        ]);
        await expectColors(version, target, pairs);
      });
    },
  );

  test('every format and type goes into every internal format with no GL error', async () => {
    const failures = await inPage(
      ({ version, names }) => {
        const gl = kit.createContext(version);
        const glu = kit.createGlu(kit.webglHost(gl));
        const data = new Uint8Array(16);
        // The state never changes here, and asking for it thousands of times is slow.
        const [ask, answers] = [gl.getParameter.bind(gl), new Map()];
        gl.getParameter = (name) =>
          (answers.has(name) ? answers : answers.set(name, ask(name))).get(name);
        kit.bindNewTexture(gl, gl.TEXTURE_2D);
        return names.filter((name) => {
          const enums = kit.KINDS.map(({ format, type }) => [
            kit.GL[format.toUpperCase()],
            kit.GL[type.toUpperCase()],
          ]);
          const codes = enums.map((pair) =>
            glu.gluBuild2DMipmaps(gl.TEXTURE_2D, kit.GL[name] ?? name, 1, 1, ...pair, data),
          );
          return gl.getError() || codes.some(Boolean);
        });
      },
      { version, names: [1, 2, 3, 4, ...INTERNAL_FORMATS] },
    );
    expect(failures).toEqual([]);
  });

  test("the context's unpack state is honoured, and left as it was", async () => {
    const { before, after, levels, error } = await inPage((version) => {
      const gl = kit.createContext(version);
      const state = {
        UNPACK_ALIGNMENT: 8,
        PACK_ALIGNMENT: 2,
        UNPACK_FLIP_Y_WEBGL: true,
        UNPACK_PREMULTIPLY_ALPHA_WEBGL: true,
      };
      if (version === 2)
        Object.assign(state, {
          UNPACK_ROW_LENGTH: 3,
          UNPACK_SKIP_PIXELS: 1,
          UNPACK_SKIP_ROWS: 1,
          UNPACK_IMAGE_HEIGHT: 7,
          UNPACK_SKIP_IMAGES: 2,
        });
      for (const [name, value] of Object.entries(state)) gl.pixelStorei(gl[name], value);
      const buffer = version === 2 ? gl.createBuffer() : null;
      if (buffer) gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, buffer);
      kit.bindNewTexture(gl, gl.TEXTURE_2D);
      const data = new Uint8Array(32).fill(9);
      const start = version === 2 ? 10 : 0;
      data.set([10, 255, 20, 255], start);
      data.set([30, 255, 200, 51], start + 8);
      const { GL } = kit;
      kit
        .createGlu(kit.webglHost(gl))
        .gluBuild2DMipmaps(gl.TEXTURE_2D, 2, 2, 2, GL.LUMINANCE_ALPHA, GL.UNSIGNED_BYTE, data);
      const after = Object.fromEntries(
        Object.keys(state).map((name) => [name, gl.getParameter(gl[name])]),
      );
      after.bound =
        gl.getParameter(gl.TEXTURE_BINDING_2D) === gl.lastTexture &&
        (!buffer || gl.getParameter(gl.PIXEL_UNPACK_BUFFER_BINDING) === buffer);
      const levels = [2, 1].map((side) => kit.draw(gl, side).filter((_, i) => i % 4 === 0));
      return { before: { ...state, bound: true }, after, levels, error: gl.getError() };
    }, version);
    expect([after, error]).toEqual([before, 0]);
    expect(levels).toEqual([[30, 40, 10, 20], [52]]);
  });

  test('an image wider than the limit is halved to fit', async () => {
    const result = await inPage((version) => {
      const gl = kit.createContext(version);
      const width = 2 * gl.getParameter(gl.MAX_TEXTURE_SIZE);
      kit.bindNewTexture(gl, gl.TEXTURE_2D);
      const data = new Uint8Array(width * 2).fill(77);
      const code = kit
        .createGlu(kit.webglHost(gl))
        .gluBuild2DMipmaps(gl.TEXTURE_2D, 1, width, 2, gl.LUMINANCE, gl.UNSIGNED_BYTE, data);
      return [code, kit.draw(gl, 1), gl.getError()];
    }, version);
    expect(result).toEqual([0, [77, 77, 77, 255], 0]);
  });
});

test('integer formats get the stored numbers, alpha too', async () => {
  const names = INTERNAL_FORMATS.filter(isInteger);
  const results = await inPage((names) => {
    const gl = kit.createContext(2);
    const glu = kit.createGlu(kit.webglHost(gl));
    return names.map((name) => {
      kit.bindNewTexture(gl, gl.TEXTURE_2D);
      glu.gluBuild2DMipmaps(
        gl.TEXTURE_2D,
        kit.GL[name],
        1,
        1,
        kit.GL.BGRA,
        gl.UNSIGNED_SHORT,
        Uint16Array.of(30, 20, 10, 2),
      );
      return kit.draw(
        gl,
        1,
        name.endsWith('UI') ? 'usampler2D' : 'isampler2D',
        'vec4(texture(map, uv)) / 255.0',
      );
    });
  }, names);
  expect(results).toEqual(
    names.map((name) => [
      10,
      /G/.test(name) ? 20 : 0,
      /B/.test(name) ? 30 : 0,
      /A/.test(name) ? 2 : 1,
    ]),
  );
});

test('float formats keep values above 1, and the deep fixed-point ones clamp them as desktop GL does', async () => {
  const reds = await inPage(() => {
    const gl = kit.createContext(2);
    const glu = kit.createGlu(kit.webglHost(gl));
    return ['RGBA16F', 'RGBA32F', 'RGBA16'].map((name) => {
      kit.bindNewTexture(gl, gl.TEXTURE_2D);
      glu.gluBuild2DMipmaps(
        gl.TEXTURE_2D,
        kit.GL[name],
        1,
        1,
        gl.RGBA,
        gl.HALF_FLOAT,
        Uint16Array.of(kit.toHalf(3), 0, 0, 0),
      );
      return kit.draw(gl, 1, 'sampler2D', 'texture(map, uv) / 5.0')[0];
    });
  });
  expect(reds).toEqual([153, 153, 51]);
});

test('a volume keeps its slices in order, and is held to the 3D limit', async () => {
  const result = await inPage(() => {
    const gl = kit.createContext(2);
    const depth = 2 * gl.getParameter(gl.MAX_3D_TEXTURE_SIZE);
    const data = Uint8Array.from({ length: depth }, (_, z) => (z < depth / 2 ? 10 : 200));
    gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
    kit.bindNewTexture(gl, gl.TEXTURE_3D);
    kit
      .createGlu(kit.webglHost(gl))
      .gluBuild3DMipmaps(gl.TEXTURE_3D, 1, 1, 1, depth, gl.LUMINANCE, gl.UNSIGNED_BYTE, data);
    const pixels = kit.draw(gl, 2, 'sampler3D', 'textureLod(map, vec3(0, 0, uv.x), 0.0)');
    return [pixels[0], pixels[4], gl.getError()];
  });
  expect(result).toEqual([10, 200, 0]);
});

test('a volume in WebGL 1 is INVALID_OPERATION', async () => {
  const code = await inPage(() => {
    const { GL } = kit;
    return kit
      .createGlu(kit.webglHost(kit.createContext(1)))
      .gluBuild3DMipmaps(GL.TEXTURE_3D, 4, 1, 1, 1, GL.RGBA, GL.UNSIGNED_BYTE, new Uint8Array(4));
  });
  expect(code).toBe(GLU.INVALID_OPERATION);
});

test('webglHost refuses what is no context', () => {
  expect(() => webglHost(null)).toThrow(/needs a live WebGL context/);
});
