import { useThree } from '@react-three/fiber';
import { useLayoutEffect, useState } from 'react';
import type { UpgradeOptions } from '../upgrade/options.js';
import type { Root } from '../upgrade/slots.js';
import { type UpgradeReport, upgradeTextures } from '../upgrade/upgrade-textures.js';
import { keyOf, SuspenseCache } from './suspend.js';

const reports = new SuspenseCache<UpgradeReport>();

/**
 * `upgradeTextures` for React Three Fiber. It suspends until that is done, and returns the report.
 * Once the component has mounted, it also takes the textures that came into `root` with it.
 *
 * @example
 * const { scene } = useGLTF('/chair.glb');
 * useUpgradedTextures(scene);
 */
export function useUpgradedTextures(root: Root, options?: UpgradeOptions): UpgradeReport {
  const renderer = useThree((state) => state.gl);
  const canvasId = useThree((state) => state.scene.uuid);
  const invalidate = useThree((state) => state.invalidate);
  const roots = [root].flat();
  const key = keyOf(
    canvasId,
    roots.map((each) => each?.uuid),
    options,
  );
  const upgrade = () =>
    upgradeTextures(root, renderer, {
      ...options,
      onProgress(event) {
        // With `frameloop="demand"`, nothing else would draw the new levels.
        invalidate();
        options?.onProgress?.(event);
      },
    });
  const first = reports.get(roots[0] ?? renderer, key, upgrade).read();

  const [later, setLater] = useState<{ key: string; report?: UpgradeReport; error?: unknown }>();
  useLayoutEffect(() => {
    upgrade().then(
      (report) =>
        report.textures.some(({ skipped }) => !skipped) &&
        setLater({ key, report: merged(first, report) }),
      (error) => error?.code !== 'aborted' && setLater({ key, error }),
    );
  }, [key]);
  if (later?.key !== key) return first;
  if (!later.report) throw later.error;
  return later.report;
}

/** One report of two calls. */
function merged(first: UpgradeReport, second: UpgradeReport): UpgradeReport {
  const earlier = new Map(first.textures.map((row) => [row.texture, row]));
  const textures = second.textures.map((row) => {
    const before = earlier.get(row.texture);
    if (!before) return row;
    return row.skipped ? before : { ...row, bytesBefore: before.bytesBefore };
  });
  const bytesBefore = textures.reduce((sum, row) => sum + row.bytesBefore, 0);
  return { bytesBefore, bytesAfter: second.bytesAfter, textures };
}
