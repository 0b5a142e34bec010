/**
 * Calls `onFrame` with the seconds played so far. It starts paused for those who ask for reduced
 * motion.
 */
export function setUpPlayback(button: HTMLElement, onFrame: (seconds: number) => void): void {
  let seconds = 0;
  let request: number | undefined;

  function requestFrame(previous?: number): void {
    request = requestAnimationFrame((now) => {
      // A hidden tab gets no frames; the cap keeps the scene from jumping when it returns.
      seconds += Math.min(now - (previous ?? now), 250) / 1000;
      onFrame(seconds);
      requestFrame(now);
    });
  }

  function setPlaying(isPlaying: boolean): void {
    if (request !== undefined) cancelAnimationFrame(request);
    request = undefined;
    if (isPlaying) requestFrame();
    button.textContent = isPlaying ? 'Pause' : 'Play';
  }

  button.addEventListener('click', () => setPlaying(request === undefined));
  setPlaying(!matchMedia('(prefers-reduced-motion: reduce)').matches);
}
