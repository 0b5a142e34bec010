// A KTX2Loader whose worker dies neither answers nor fails, so we look for the cause ourselves.
import { MipmapError } from '@mipwright/core';
import type { CompressedTexture } from 'three';

/** The fields that Three's KTX2Loader and three-stdlib's have in common. */
export interface KTX2LoaderInside {
  parse?(
    buffer: ArrayBuffer,
    onLoad: (texture: CompressedTexture) => void,
    onError: (error: unknown) => void,
  ): unknown;
  _createTexture?(buffer: ArrayBuffer): Promise<CompressedTexture>;
  workerConfig?: object | null;
  transcoderBinary?: ArrayBuffer | null;
  workerPool?: { workerCreator?(): Worker };
}

const CHECK_EVERY_MS = 1000;
/** A healthy transcoder may take this long to start. */
const CHECKS_BEFORE_BLAMING_POLICY = 3;
const MOST_SILENT_CHECKS = 60;
const WRONG_PATH =
  "Check setTranscoderPath: the server may be answering the transcoder's URL with the app's page.";

const answerCounts = new WeakMap<object, number>();

function isWebAssembly(binary: ArrayBuffer): boolean {
  return String.fromCharCode(...new Uint8Array(binary.slice(0, 4))) === '\0asm';
}

function allowsEval(): boolean {
  try {
    return Boolean(new Function(''));
  } catch {
    return false;
  }
}

/** Starts one more of its workers, since the error of the first has passed unheard. */
function scriptError({ workerPool }: KTX2LoaderInside): Promise<string | undefined> {
  const worker = workerPool?.workerCreator?.();
  return new Promise<string | undefined>((resolve) => {
    setTimeout(resolve, CHECK_EVERY_MS, undefined);
    worker?.addEventListener('error', (event) => {
      event.preventDefault();
      resolve(
        event.message
          ? `its script failed (${event.message}). ${WRONG_PATH}`
          : "its worker did not start. Add blob: to the Content Security Policy's worker-src.",
      );
    });
  }).finally(() => worker?.terminate());
}

/** Of a loader that has its files, and has never answered. */
async function whyNeverStarted(
  loader: KTX2LoaderInside,
  checks: number,
): Promise<string | undefined> {
  if (loader.transcoderBinary && !isWebAssembly(loader.transcoderBinary)) {
    return `basis_transcoder.wasm is no WebAssembly. ${WRONG_PATH}`;
  }
  if (checks === 1) return scriptError(loader);
  if (checks !== CHECKS_BEFORE_BLAMING_POLICY || allowsEval()) return undefined;
  return (
    "it needs 'unsafe-eval' in the Content Security Policy's script-src. Add that, or use compress " +
    'with another encode.'
  );
}

export async function unlessDead<T>(loader: object, transcoding: Promise<T>): Promise<T> {
  const inside = loader as KTX2LoaderInside;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let hasEnded = false;
  const death = new Promise<never>((_, reject) => {
    let silentChecks = 0;
    let answers = answerCounts.get(loader);
    const check = async () => {
      // Its download reports its own errors, and a queue that moves is alive.
      const isSilent = inside.transcoderBinary && answers === answerCounts.get(loader);
      silentChecks = isSilent ? silentChecks + 1 : 0;
      answers = answerCounts.get(loader);
      let why = isSilent && !answers ? await whyNeverStarted(inside, silentChecks) : undefined;
      if (silentChecks >= MOST_SILENT_CHECKS) {
        why = 'it has not answered for a minute. It may have been disposed, or be out of memory.';
      }
      if (why) reject(new MipmapError('unsupported', `The KTX2Loader cannot transcode: ${why}`));
      else if (!hasEnded) schedule();
    };
    const schedule = () => {
      timer = setTimeout(() => check().catch(reject), CHECK_EVERY_MS);
    };
    schedule();
  });
  try {
    const result = await Promise.race([transcoding, death]);
    answerCounts.set(loader, (answerCounts.get(loader) ?? 0) + 1);
    return result;
  } finally {
    hasEnded = true;
    clearTimeout(timer);
  }
}
