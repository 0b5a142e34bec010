/** Work that has held the page for longer than this lets it draw before going on. */
const LONGEST_TASK_MS = 3;

let lastYield = 0;

/** Ends the current task if a while has passed, since awaiting alone never does. */
export async function yieldToPage(): Promise<void> {
  if (performance.now() - lastYield < LONGEST_TASK_MS) return;
  // Unlike a timer, a message is not slowed in a hidden tab.
  const { port1, port2 } = new MessageChannel();
  await new Promise((resolve) => {
    port1.onmessage = resolve;
    port2.postMessage(null);
  });
  port1.close();
  lastYield = performance.now();
}
