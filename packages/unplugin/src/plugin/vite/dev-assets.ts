import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { type Asset, contentTypeOf } from '../project.js';

const PREFIX = '@mipwright/';

/** What the dev server's own settings say. */
export interface ServerRules {
  headers?: OutgoingHttpHeaders;
  mayServe(file: string): boolean;
}

/** Serves what was baked for an import, and nothing else: no request ever names a file on disk. */
export class DevAssets {
  private readonly byImport = new Map<string, Asset>();

  /** Replaces what the import gave before, and returns the asset's path from the server's base. */
  add(id: string, asset: Asset): string {
    this.byImport.set(id, asset);
    return PREFIX + asset.hashedName;
  }

  serve(
    request: IncomingMessage,
    response: ServerResponse,
    next: () => void,
    rules: ServerRules,
  ): void {
    const name = request.url?.split('?')[0].split(`/${PREFIX}`)[1];
    // Our own packages' modules have this prefix too, but lie in folders under it.
    if (!name || !/^[^/]+-[0-9a-f]{12}\.\w+$/.test(name)) {
      next();
      return;
    }
    const named = [...this.byImport.values()].filter(({ hashedName }) => hashedName === name);
    // Server code may import any file, which does not make it public.
    const asset = named.find(({ files }) => files.every(rules.mayServe));
    if (asset) {
      response.setHeader('Content-Type', contentTypeOf(name));
      response.setHeader('Cache-Control', 'max-age=31536000, immutable');
    }
    for (const [header, value] of Object.entries(rules.headers ?? {})) {
      if (value !== undefined) response.setHeader(header, value);
    }
    if (asset) response.writeHead(200, { 'Content-Length': asset.bytes.length }).end(asset.bytes);
    else if (named.length === 0) response.writeHead(404).end();
    else response.writeHead(403).end("Vite's server.fs rules do not allow this file's source.");
  }
}
