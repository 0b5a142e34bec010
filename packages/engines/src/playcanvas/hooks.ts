// A PlayCanvas texture has no events, so what happens to one is seen through its methods.
import type { Texture } from 'playcanvas';

type Method = 'destroy' | 'dirtyAll' | 'markForUpload' | 'recreateImpl';

/** Replaces a method of this one texture. `around` is given the call that it replaces. */
export function wrap(texture: Texture, method: Method, around: (call: () => void) => void): void {
  const original: (...args: never[]) => void = texture[method];
  texture[method] = (...args: never[]) => around(() => original.apply(texture, args));
}

/** Until the texture is destroyed. */
export function onDeviceRestored(texture: Texture, listener: () => void): void {
  const restored = texture.device.on('devicerestored', listener);
  wrap(texture, 'destroy', (destroy) => {
    restored.off();
    destroy();
  });
}
