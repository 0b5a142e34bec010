import { Scene } from './scene.jsx';
import wall from './wall.png?mipmaps';

// An import is plain data, so a server component can hand it to a client component.
export default function Page() {
  return (
    <main>
      <p>A texture of {wall.levelCount} baked levels, and a baked model.</p>
      <Scene texture={wall} />
    </main>
  );
}
