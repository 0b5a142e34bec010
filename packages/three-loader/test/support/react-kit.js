// Bundled for the page: mounts a component in a real Canvas, in StrictMode and on demand.
import { Canvas } from '@react-three/fiber';
import { Component, createElement, StrictMode, Suspense } from 'react';
import { createRoot } from 'react-dom/client';

export * from '@mipwright/three-loader/react';
export { useGLTF, useTexture } from '@react-three/drei';
export { useThree } from '@react-three/fiber';
export { KTX2Loader } from 'three-stdlib';
export { createElement as h };

class Boundary extends Component {
  state = {};
  static getDerivedStateFromError = (error) => ({ error });
  componentDidCatch = (error) => this.props.onError(error);
  render() {
    return this.state.error ? null : this.props.children;
  }
}

/** Gives `gl`, `centre()` for the colour that the canvas shows, and `error` once there is one. */
export function mount(Scene, onCreated) {
  const app = {};
  const element = document.body.appendChild(document.createElement('div'));
  element.style.cssText = 'width: 32px; height: 32px';
  const onError = (error) => Object.assign(app, { error });
  const canvas = createElement(
    Canvas,
    {
      flat: true,
      frameloop: 'demand',
      gl: { preserveDrawingBuffer: true, antialias: false },
      onCreated({ gl }) {
        app.gl = gl;
        onCreated?.(gl);
      },
    },
    createElement(Boundary, { onError }, createElement(Suspense, null, createElement(Scene))),
  );
  createRoot(element).render(createElement(StrictMode, null, canvas));
  app.centre = () => {
    const [gl, rgba] = [app.gl?.getContext(), new Uint8Array(4)];
    gl?.readPixels(16, 16, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, rgba);
    return [...rgba];
  };
  return app;
}
