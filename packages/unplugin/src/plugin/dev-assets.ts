import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Asset } from './project.js';

const PREFIX = '@mipwright/';

/** Serves what was baked for an import, and nothing else: no request ever names a file on disk. */
export class DevAssets {
  private readonly byImport = new Map<string, Asset>();

  /** Replaces what the import gave before, and returns the asset's path from the server's base. */
  add(id: string, asset: Asset): string {
    this.byImport.set(id, asset);
    return PREFIX + asset.hashedName;
  }

  readonly middleware = (
    request: IncomingMessage,
    response: ServerResponse,
    next: () => void,
  ): void => {
    const name = request.url?.split('?')[0].split(`/${PREFIX}`)[1];
    // Our own packages' modules have this prefix too, but lie in folders under it.
    if (!name || !/^[^/]*\.(ktx2|mipw)$/.test(name)) {
      next();
      return;
    }
    const asset = [...this.byImport.values()].find(({ hashedName }) => hashedName === name);
    if (!asset) {
      response.writeHead(404).end();
      return;
    }
    response.writeHead(200, {
      'Content-Type': name.endsWith('.ktx2') ? 'image/ktx2' : 'application/octet-stream',
      'Content-Length': asset.bytes.length,
      'Cache-Control': 'max-age=31536000, immutable',
    });
    response.end(asset.bytes);
  };
}
