import { Canvas } from '@react-three/fiber';
import { Suspense, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { Paving, Tree } from './courtyard';

const SKY = '#d5e6f2';

function App() {
  const [distance, setDistance] = useState(10);
  return (
    <>
      <div className="stage">
        <Canvas
          flat
          frameloop="demand"
          camera={{ position: [0, 2, 0], rotation: [0, 0, 0], fov: 42 }}
        >
          <color attach="background" args={[SKY]} />
          <fog attach="fog" args={[SKY, 20, 100]} />
          <Suspense>
            <group position-z={-distance}>
              <Paving />
              <Tree x={0} z={0} />
              <Tree x={-6.5} z={-5} />
              <Tree x={8} z={-9} />
            </group>
          </Suspense>
        </Canvas>
      </div>
      <p>
        <label>
          Distance{' '}
          <input
            type="range"
            min={4}
            max={50}
            value={distance}
            onChange={(event) => setDistance(event.target.valueAsNumber)}
          />
        </label>
      </p>
    </>
  );
}

createRoot(document.querySelector('#root') as HTMLElement).render(<App />);
