import { clearFields } from '../bit-fields';
import { GREEN, keepAll, RED, takeGroup } from '../group';
import { queueEveryBlock } from '../sort-blocks';

/** BC5 and EAC give red and green 64 bits each. `setChannel` writes one of them from bit `at`. */
export function encodeRedAndGreen(setChannel: (at: i32, channel: i32) => void): void {
  const queue = queueEveryBlock();
  while (takeGroup(queue)) {
    clearFields();
    setChannel(0, RED);
    setChannel(64, GREEN);
    keepAll();
  }
}
