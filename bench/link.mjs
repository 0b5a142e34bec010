// A modelled link of 25 Mbit/s.
import { setTimeout as sleep } from 'node:timers/promises';

const BYTES_PER_MS = 25e6 / 8 / 1000;
const PACKET_BYTES = 16 * 1024;

/** Gives request handlers that all share one link. */
export function createLink() {
  let freeAt = 0;
  return (file) => async (_, response) => {
    response.writeHead(200, { 'content-length': file.length, 'cache-control': 'no-store' });
    for (let at = 0; at < file.length && !response.destroyed; at += PACKET_BYTES) {
      const packet = file.subarray(at, at + PACKET_BYTES);
      freeAt = Math.max(freeAt, performance.now()) + packet.length / BYTES_PER_MS;
      await sleep(freeAt - performance.now());
      response.write(packet);
    }
    response.end();
  };
}
