import {
  DataTexture,
  EquirectangularReflectionMapping,
  EquirectangularRefractionMapping,
  LinearFilter,
  LinearMipmapLinearFilter,
  type Texture,
} from 'three';

export type Source = Texture['source'];

/** The source that a renderer is uploading just now. */
let uploading: Source | undefined;

/**
 * A source that notices its uploads. Every renderer asks it for `dataReady` before it sizes or
 * fills a texture, and asks the texture for `onUpdate` afterwards. The image has no height yet,
 * which is how Three knows not to convert it to a cube or a PMREM.
 */
export function createSource(): Source {
  // The class has been renamed, so it is reached through a texture.
  const { source } = new DataTexture(null, 0, 0);
  let isReady = true;
  return Object.defineProperty(source, 'dataReady', {
    get() {
      uploading = source;
      // In case that it was no renderer that asked.
      queueMicrotask(endUpload);
      return isReady;
    },
    set(value: boolean) {
      isReady = value;
    },
  });
}

function endUpload(): void {
  uploading = undefined;
}

export function hasPanoramaMapping({ mapping }: Texture): boolean {
  return (
    mapping === EquirectangularReflectionMapping || mapping === EquirectangularRefractionMapping
  );
}

/** One that the app converts by hand needs no mapping, so its shape counts too. */
function mayBePanorama(texture: DataTexture): boolean {
  const { width, height } = texture.image;
  return hasPanoramaMapping(texture) || (height > 0 && width === 2 * height);
}

/** A DataTexture that is sampled through the levels that it is given, and keeps them. */
export class MipmapTexture extends DataTexture {
  constructor() {
    super();
    this.source = createSource() as this['source'];
    // A DataTexture starts out with nearest filters, which would never use the levels.
    this.minFilter = LinearMipmapLinearFilter;
    this.magFilter = LinearFilter;

    let onUpdate = this.onUpdate;
    let generates = false;
    Object.defineProperties(this, {
      // True during an upload would replace our levels, or blacken a short chain. But Three copies
      // this and our filter to the cube that it makes of a panorama, which is black if it is false.
      generateMipmaps: {
        get: () => {
          if ('isCubeTexture' in this || 'isCompressedArrayTexture' in this) return false;
          if (this.mipmaps.length === 0) return generates;
          return uploading !== this.source && mayBePanorama(this);
        },
        set: (value: boolean) => {
          generates = value;
        },
      },
      onUpdate: {
        get: () => {
          if (uploading === this.source) this.afterUpload();
          endUpload();
          return onUpdate;
        },
        set: (callback: typeof onUpdate) => {
          onUpdate = callback;
        },
      },
    });
  }

  /** A renderer has just uploaded it, or would have if its source were ready. */
  afterUpload(): void {}

  /** Three's format has no place for levels, so the texture that is read back makes its own. */
  override toJSON(meta?: Parameters<Texture['toJSON']>[0]): ReturnType<Texture['toJSON']> {
    return Object.assign(super.toJSON(meta), { generateMipmaps: true });
  }
}
