// Runs in the browser: makes each load in /loads.json, and posts what came of them to /report.

let warnings = [];
console.warn = (message) => warnings.push(message);

let pageDecodes = 0;
const { createImageBitmap } = globalThis;
globalThis.createImageBitmap = (...args) => {
  pageDecodes++;
  return createImageBitmap(...args);
};

async function load({ url, options }) {
  const { MipmapLoader } = await import('@mipwright/three-loader');
  const { mipmaps } = await new MipmapLoader().withOptions(options).loadAsync(url);
  return { levels: mipmaps.map(({ width, height, data }) => ({ width, height, data: [...data] })) };
}

const results = [];
for (const request of await (await fetch('/loads.json')).json()) {
  warnings = [];
  pageDecodes = 0;
  const result = await load(request).catch(({ code, message }) => ({ error: { code, message } }));
  results.push({ ...result, warnings, decodedOnPage: pageDecodes > 0 });
}
const hasWebGl = document.createElement('canvas').getContext('webgl2') !== null;
await fetch('/report', { method: 'POST', body: JSON.stringify({ results, hasWebGl }) });
