// Some images only a document can decode. The page then reads the pixels, and the worker does the rest.
import { MipmapError, messageOf } from '../../errors.js';
import { decodeForTask } from '../../image-files/browser/decode-image.js';
import { NEEDS_DOCUMENT } from '../../image-files/browser/needs-document.js';
import type { DecodedImage, ImageDecoder } from '../../image-files/open-image-file.js';
import type { OwnDecoder } from '../tasks.js';
import type { DecodeRequest } from './messages.js';

type Answer = { image: DecodedImage } | { code: string; message: string };

async function askPage(...toDecode: Parameters<ImageDecoder>): Promise<DecodedImage> {
  const { port1, port2: port } = new MessageChannel();
  const answer = await new Promise<Answer>((resolve) => {
    port1.onmessage = ({ data }) => resolve(data);
    postMessage({ toDecode, port } satisfies DecodeRequest, { transfer: [port] });
  });
  port1.close();
  if ('image' in answer) return answer.image;
  throw new MipmapError(answer.code, answer.message);
}

/** Runs in a worker. */
export const decodeInPoolWorker: OwnDecoder = (file, options, hooks) =>
  decodeForTask(file, options, { ...hooks, canAskPage: true }).catch((error) => {
    if (error?.code !== NEEDS_DOCUMENT) throw error;
    return askPage(file, options);
  });

/** Runs on the page. */
export async function decodeForWorker({ toDecode, port }: DecodeRequest): Promise<void> {
  try {
    const image = await decodeForTask(...toDecode);
    port.postMessage({ image } satisfies Answer, [image.data.buffer as ArrayBuffer]);
  } catch (error) {
    const code = error instanceof MipmapError ? error.code : 'failed';
    port.postMessage({ code, message: messageOf(error) } satisfies Answer);
  }
}
