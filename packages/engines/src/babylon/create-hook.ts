import { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js';

/** Lets `edit` change the arguments of `_createTextureBase`, which every texture of a URL passes. */
export function beforeCreatingTextures(edit: (args: unknown[]) => void): void {
  const engine = AbstractEngine.prototype as unknown as {
    _createTextureBase(...args: unknown[]): unknown;
  };
  const create = engine._createTextureBase;
  engine._createTextureBase = function (...args) {
    edit(args);
    return create.apply(this, args);
  };
}
