// Bundled at build time, into a string for blob workers and into dist/worker.js.
import { MipmapError, messageOf } from '../errors.js';
import { decodeInPoolWorker } from '../image-files/decode-image.js';
import { redirectWarnings, type Warning } from '../warnings.js';
import { GREETING, type Outcome, type Reply } from './messages.js';
import { runTask, type Task } from './tasks.js';

const warnings: Warning[] = [];
redirectWarnings((warning) => warnings.push(warning));

function reply(outcome: Outcome, transfer: Transferable[] = []): void {
  postMessage({ ...outcome, warnings: warnings.splice(0) } satisfies Reply, { transfer });
}

addEventListener('message', async ({ data }: MessageEvent<Task>) => {
  try {
    const chain = await runTask(data, decodeInPoolWorker);
    reply({ chain }, [...new Set(chain.levels.map((level) => level.data.buffer as ArrayBuffer))]);
  } catch (error) {
    reply({
      code: error instanceof MipmapError ? error.code : undefined,
      message: messageOf(error),
    });
  }
});

postMessage(GREETING);
