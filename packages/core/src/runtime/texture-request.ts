import type { ChainInfo } from '../chain.js';
import type { Compression } from '../gpu/compression.js';
import type { Device } from '../gpu/device.js';
import type { GpuFormat } from '../gpu/formats.js';
import type { GpuChain } from '../gpu/gpu-chain.js';
import type { MipmapOptions } from '../options/schema.js';
import type { MipLevel } from '../types.js';
import type { Usage } from '../usage/usage.js';
import type { ExtraFiles } from './fetch/extra-files.js';
import type { FileRequest } from './fetch/shared-file.js';
import type { WorkerOptions } from './workers/dispatch.js';

/** An engine's transcoder. It is given a whole KTX2 file. */
export type Transcode = (
  ktx2: ArrayBuffer,
) => Promise<{ gpuFormat: GpuFormat; levels: Omit<MipLevel, 'depth'>[] }>;

/** Where a texture is going. */
export interface Destination {
  device: Device;
  /** What the material slot that holds it says. */
  slot?: Usage;
}

export interface TextureRequest extends FileRequest, WorkerOptions {
  /** The device has the last word on `flipY`. Most others are for a plain image alone. */
  options: MipmapOptions;
  compress?: Compression;
  ignoreProfile?: boolean;
  /** The images of the layers after the first, which is at `url`. */
  layerUrls?: string[];
  /** Those files and the normal map's, if the caller already has them. */
  extraFiles?: ExtraFiles;
  /** The images, where only an <img> could load them. The files then merely stand for these. */
  elements?: HTMLImageElement[];
  /**
   * Asked once the file has said what it is, so that a renderer may be given after the load starts.
   * A plain image has no `baked` description.
   */
  destination(baked?: ChainInfo): Destination | Promise<Destination>;
  onLevel?(chainSoFar: GpuChain): void;
  /** Loads of one file at one time, with the same options, get the very same levels. */
  sharesLevels?: boolean;
  /** For a file of compressed blocks: gives the engine's transcoder, or throws if it has none. */
  transcoder?(formatName: string): Transcode;
}
