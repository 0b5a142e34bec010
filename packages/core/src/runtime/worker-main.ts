// Bundled at build time, into a string for blob workers and into dist/worker.js.
import { MipmapError, messageOf } from '../errors.js';
import type { Reply } from './messages.js';
import { runTask, type Task } from './tasks.js';

function reply(message: Reply, transfer: Transferable[] = []): void {
  postMessage(message, { transfer });
}

addEventListener('message', async ({ data }: MessageEvent<Task>) => {
  try {
    const chain = await runTask(data);
    reply({ chain }, [...new Set(chain.levels.map((level) => level.data.buffer as ArrayBuffer))]);
  } catch (error) {
    reply({
      code: error instanceof MipmapError ? error.code : 'invalid-file',
      message: messageOf(error),
    });
  }
});

reply('ready');
