// Writes the sample textures to generated/, unless the ones there came from these same scripts.
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { drawTextures } from './draw-textures.js';
import { groveModel } from './grove.js';
import { packedSheetJson } from './packed-sheet.js';

const OUTPUT = path.resolve(import.meta.dirname, '../generated');
const STAMP = path.join(OUTPUT, 'stamp.json');

function hashOfScripts() {
  const hash = createHash('sha256');
  for (const name of readdirSync(import.meta.dirname).sort())
    hash.update(readFileSync(path.join(import.meta.dirname, name)));
  return hash.digest('hex');
}

function isCurrent(hash) {
  if (!existsSync(STAMP)) return false;
  const stamp = JSON.parse(readFileSync(STAMP, 'utf8'));
  return stamp.hash === hash && stamp.files.every((name) => existsSync(path.join(OUTPUT, name)));
}

/** A build that runs at the same time never sees half a file. */
function writeAtomically(file, contents) {
  writeFileSync(`${file}.${process.pid}`, contents);
  renameSync(`${file}.${process.pid}`, file);
}

const hash = hashOfScripts();
if (!isCurrent(hash)) {
  const { default: sharp } = await import('sharp');
  const textures = drawTextures();
  mkdirSync(OUTPUT, { recursive: true });
  await Promise.all(
    Object.entries(textures).map(async ([name, { data, size, height = size, channels }]) => {
      const image = sharp(data, { raw: { width: size, height, channels } });
      writeAtomically(
        path.join(OUTPUT, name),
        await image.png({ adaptiveFiltering: true }).toBuffer(),
      );
    }),
  );
  const images = ['foliage.png', 'fence.png'].map((name) => readFileSync(path.join(OUTPUT, name)));
  const texts = {
    'grove.gltf': groveModel(...images),
    'sheet@1x.json': packedSheetJson(1),
    'sheet@2x.json': packedSheetJson(2),
  };
  for (const [name, text] of Object.entries(texts)) writeAtomically(path.join(OUTPUT, name), text);
  writeAtomically(STAMP, JSON.stringify({ hash, files: Object.keys({ ...textures, ...texts }) }));
}
