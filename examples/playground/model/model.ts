import type { Object3D, Vector3Tuple } from 'three';

/** A scene as the engine's own loaders give it. */
export interface Model {
  /** The file that the lines of code load. */
  fileName: string;
  scene: Object3D;
  /** What to look for. */
  hint: string;
  /** What is wrong with it, if it can be shown all the same. */
  warning?: string;
  /** The label of the sample that it is. */
  sample?: string;
  /** Where the camera starts. By default it takes in the whole scene. */
  view?: { from: Vector3Tuple; to: Vector3Tuple };
  /** The glTF extensions that it uses. */
  extensions?: string[];
}
