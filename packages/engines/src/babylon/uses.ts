// What a texture is used for shows only once it has loaded.
import type { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js';
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js';
import type { InternalTexture } from '@babylonjs/core/Materials/Textures/internalTexture.js';
import { warnOnce } from '@mipwright/core/internal';
import type { Levels } from '../levels.js';
import { isResampled, warnIfSheetIsResampled } from '../warnings.js';

function isStandardColor(texture: BaseTexture): boolean {
  const materials = (texture.getScene()?.materials ?? []) as StandardMaterial[];
  return materials.some(
    (material) =>
      material.getClassName() === 'StandardMaterial' &&
      [material.diffuseTexture, material.emissiveTexture].includes(texture),
  );
}

function warnOfLinearLight(texture: BaseTexture): void {
  if (!isStandardColor(texture)) return;
  warnOnce(
    'babylon-linear',
    `${texture.name}: This texture's type holds linear light, which StandardMaterial draws too ` +
      'dark. Bake or load it with type=unsigned_byte, or use PBRMaterial.',
  );
}

/** A material asks this of its textures whenever one of them has changed. */
function onTakenByMaterial(texture: BaseTexture, listener: (texture: BaseTexture) => void): void {
  const isReady = texture.isReadyOrNotBlocking;
  texture.isReadyOrNotBlocking = () => {
    listener(texture);
    return isReady.call(texture);
  };
}

export function warnOfUses(levels: Levels, internal: InternalTexture): void {
  const { type, usage } = levels.outline;
  const { scenes } = internal.getEngine();
  const isThis = (texture?: BaseTexture | null) => texture?.getInternalTexture() === internal;
  if (type !== 'unsigned_byte' && usage.kind !== 'data' && usage.kind !== 'normal') {
    for (const texture of scenes.flatMap(({ textures }) => textures.filter(isThis))) {
      onTakenByMaterial(texture, warnOfLinearLight);
    }
  }
  if (!isResampled(levels)) return;
  for (const scene of scenes) {
    // A texture from `loadTexture` is given to its sprites after this.
    scene.onBeforeRenderObservable.addOnce(() => {
      const { spriteManagers = [] } = scene as { spriteManagers?: { texture: BaseTexture }[] };
      const sheets = scene.particleSystems.filter((system) => system.isAnimationSheetEnabled);
      const isSheet =
        spriteManagers.some(({ texture }) => isThis(texture)) ||
        sheets.some(({ particleTexture }) => isThis(particleTexture));
      if (isSheet) warnIfSheetIsResampled(levels);
    });
  }
}
