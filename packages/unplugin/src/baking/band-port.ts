// A thread that bakes an image sends its UASTC bands to the main thread, which has the pool for them.
import type { MessagePort } from 'node:worker_threads';
import type { Band, BandEncoder } from '../encodings/encoder-input.js';

type Answer = { id: number; blocks?: Uint8Array; error?: unknown };

export function serveBands(port: MessagePort, encode: BandEncoder): void {
  port.on('message', async ({ id, band }: { id: number; band: Band }) => {
    const outcome = await encode(band).then(
      (blocks) => ({ blocks }),
      (error) => ({ error }),
    );
    port.postMessage({ id, ...outcome } satisfies Answer);
  });
}

export function bandEncoderAt(port: MessagePort): BandEncoder {
  const waiting: ((answer: Answer) => void)[] = [];
  port.on('message', (answer: Answer) => waiting[answer.id](answer));
  return async (band) => {
    const { blocks, error } = await new Promise<Answer>((resolve) => {
      port.postMessage({ id: waiting.push(resolve) - 1, band });
    });
    if (!blocks) throw error;
    return blocks;
  };
}
