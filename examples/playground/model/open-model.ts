// Loads the visitor's files with the stock GLTFLoader. Nothing that they name is downloaded.
import { Box3, type WebGLRenderer } from 'three';
import { MeshoptDecoder } from 'three/addons/libs/meshopt_decoder.module.js';
import { DRACOLoader } from 'three/addons/loaders/DRACOLoader.js';
import { GLTFLoader, type GLTFParser } from 'three/addons/loaders/GLTFLoader.js';
import { KTX2Loader } from 'three/addons/loaders/KTX2Loader.js';
import type { NamedFile } from '../panels/pickers';
import { fileOfUri, lastPartOf, modelsAmong, pathOfUri } from './files';
import type { Model } from './model';

const HINT = 'Your files stay in this browser. Move away to see the smaller levels.';
const ADD_FILES = 'Drop the model together with its files, or drop its folder.';
const MOST_NAMES_LISTED = 6;

interface Resource {
  uri?: string;
  name?: string;
}

class MissingFiles extends Error {}

// Each finds its decoder beside itself, so the bundler copies those into the site.
const dracoLoader = new DRACOLoader();
const ktx2Loader = new KTX2Loader();

function listOf(names: Iterable<string>): string {
  const all = [...new Set(names)];
  const more = all.length - MOST_NAMES_LISTED;
  return all.slice(0, MOST_NAMES_LISTED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** GLTFLoader would fail on these in the words of its JSON parser. */
function checkStart(bytes: ArrayBuffer): void {
  const start = new TextDecoder().decode(bytes.slice(0, 256));
  if (start.startsWith('glTF')) {
    if (bytes.byteLength < 20 || bytes.byteLength < new DataView(bytes).getUint32(8, true))
      throw new Error('The file is cut short. Export or download it again.');
  } else if (!start.trimStart().startsWith('{')) {
    throw new Error('It is not a glTF model. Export it as glTF 2.0, in a .glb or a .gltf file.');
  }
}

/** Points a model's URIs at the visitor's files, and notes what is missing or unreadable. */
class LocalFiles {
  readonly name = 'local-files';
  readonly missing: string[] = [];
  readonly unreadable: string[] = [];
  readonly #urls = new Map<File, string>();

  constructor(readonly find: (uri: string) => File | undefined) {}

  attach(parser: GLTFParser): this {
    const { buffers = [], images = [] }: Record<string, Resource[]> = parser.json;
    for (const buffer of buffers) this.#redirect(buffer);
    const lacksGeometry = this.missing.length > 0;
    const lost = images.filter((image) => !this.#redirect(image));
    if (lacksGeometry) throw new MissingFiles(`It needs ${listOf(this.missing)}. ${ADD_FILES}`);

    // GLTFLoader leaves out an image that fails, and tells only the console.
    const load = parser.loadImageSource.bind(parser);
    parser.loadImageSource = async (index, loader) => {
      const image = images[index];
      if (lost.includes(image)) throw new Error('The image is missing.');
      return load(index, loader).catch((error) => {
        this.unreadable.push(image.name || `image ${index}`);
        throw error;
      });
    };
    return this;
  }

  close(): void {
    for (const url of this.#urls.values()) URL.revokeObjectURL(url);
  }

  /** False if its file is missing. */
  #redirect(resource: Resource): boolean {
    const { uri } = resource;
    if (uri === undefined || /^data:/i.test(uri)) return true;
    const file = this.find(uri);
    if (!file) {
      this.missing.push(pathOfUri(uri));
      return false;
    }
    const url = this.#urls.get(file) ?? URL.createObjectURL(file);
    this.#urls.set(file, url);
    resource.name ||= file.name;
    resource.uri = url;
    return true;
  }
}

function warningOf({ missing, unreadable }: LocalFiles, models: NamedFile[]): string {
  const warnings = [
    missing.length > 0 && `It is shown without ${listOf(missing)}. ${ADD_FILES}`,
    unreadable.length > 0 && `It is shown without ${listOf(unreadable)}, which cannot be decoded.`,
    models.length > 1 && `There are ${models.length} models here. This is ${models[0].path}.`,
  ];
  return warnings.filter(Boolean).join(' ');
}

export async function openModel(files: NamedFile[], renderer: WebGLRenderer): Promise<Model> {
  const models = modelsAmong(files);
  const [main] = models;
  if (!main) {
    throw new Error(
      'This page takes a .glb, or a .gltf with its files. For one image, use the Image page.',
    );
  }
  const bytes = await main.file.arrayBuffer();
  checkStart(bytes);

  const local = new LocalFiles((uri) => fileOfUri(uri, main, files));
  const loader = new GLTFLoader()
    .setDRACOLoader(dracoLoader)
    .setKTX2Loader(ktx2Loader.detectSupport(renderer))
    .setMeshoptDecoder(MeshoptDecoder)
    .register((parser) => local.attach(parser));
  const { scene, parser } = await loader
    .parseAsync(bytes, '')
    .catch((cause) => {
      if (cause instanceof MissingFiles) throw cause;
      // The Draco decoder rejects with a plain object.
      const reason = cause?.message ?? cause?.error ?? cause;
      throw new Error(`It is damaged, or is not glTF 2.0. The loader says: ${reason}`, { cause });
    })
    .finally(() => local.close());
  if (!scene || new Box3().setFromObject(scene).isEmpty())
    throw new Error('Its scene has nothing to draw.');
  return {
    fileName: lastPartOf(main.path),
    scene,
    hint: HINT,
    warning: warningOf(local, models),
    extensions: parser.json.extensionsUsed,
  };
}
