// What a model changes while it plays cannot be baked into its images.
import { extensionsIn, type Gltf, objectsIn } from '../gltf.js';

/** The JSON pointers that animations and behaviour graphs use. A graph's may hold a `{template}`. */
export function animatedPointers(json: Gltf): string[] {
  const pointers: string[] = [];
  for (const [name, extension] of extensionsIn(json)) {
    if (name !== 'KHR_animation_pointer' && name !== 'KHR_interactivity') continue;
    for (const [, node] of objectsIn([extension])) {
      for (const value of Object.values(node))
        if (typeof value === 'string' && value.startsWith('/materials/')) pointers.push(value);
    }
  }
  return pointers;
}

/** `property` is tried on the path within the material. */
export function isAnimated(pointers: string[], material: number, property: RegExp): boolean {
  return pointers.some((pointer) => {
    const [, , index, ...path] = pointer.split('/');
    return (index === String(material) || /^[{[]/.test(index)) && property.test(path.join('/'));
  });
}
