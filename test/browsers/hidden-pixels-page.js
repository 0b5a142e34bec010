// Runs in a browser that hides every read-back, so an occlusion query says whether two maps differ.
import { MipmapLoader } from '@mipwright/three-loader';
import * as THREE from 'three';

const warnings = [];
console.warn = (message) => warnings.push(message);

const renderer = new THREE.WebGLRenderer({ antialias: false });
renderer.setSize(32, 32);
const gl = renderer.getContext();

async function differ(a, b) {
  const material = new THREE.ShaderMaterial({
    uniforms: { a: { value: a }, b: { value: b } },
    vertexShader: 'varying vec2 at; void main() { at = uv; gl_Position = vec4(position, 1.0); }',
    fragmentShader: `uniform sampler2D a, b; varying vec2 at;
      void main() {
        vec4 error = abs(texture(a, at) - texture(b, at));
        if (all(lessThan(error, vec4(0.025)))) discard;
        gl_FragColor = error;
      }`,
  });
  const mesh = new THREE.Mesh(new THREE.PlaneGeometry(2, 2), material);
  const query = gl.createQuery();
  mesh.frustumCulled = false;
  mesh.onBeforeRender = () => gl.beginQuery(gl.ANY_SAMPLES_PASSED, query);
  mesh.onAfterRender = () => gl.endQuery(gl.ANY_SAMPLES_PASSED);
  renderer.render(mesh, new THREE.Camera());
  while (!gl.getQueryParameter(query, gl.QUERY_RESULT_AVAILABLE)) {
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  return Boolean(gl.getQueryParameter(query, gl.QUERY_RESULT));
}

const differences = [];
for (const [url, stockUrl] of await (await fetch('/pairs.json')).json()) {
  const stock = await new THREE.TextureLoader().loadAsync(stockUrl);
  stock.colorSpace = THREE.SRGBColorSpace;
  const loading = new MipmapLoader(renderer).loadAsync(url);
  differences.push(await loading.then((ours) => differ(ours, stock)).catch(String));
}
const ours = warnings.filter((message) => message.startsWith('mipwright'));
await fetch('/report', { method: 'POST', body: JSON.stringify({ differences, warnings: ours }) });
