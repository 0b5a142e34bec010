/** What a test can use of a page without leaving anything for the next document. */
const LEAVES_NO_TRACE = new Set([
  'evaluate',
  'evaluateHandle',
  'goto',
  'on',
  'problems',
  'then',
  'waitForFunction',
]);

/**
 * Lends out tabs, since a new one costs more than most tests. Each test still gets a document and
 * an origin of its own. A tab whose clock, cookies or the like may have changed is not lent again.
 */
export class Tabs {
  #browser;
  #spare = [];

  constructor(browser) {
    this.#browser = browser;
  }

  /** `giveBack` takes an empty page to go to, which ends the test's timers and workers. */
  async borrow() {
    const tab = this.#spare.pop() ?? (await this.#browser.newPage());
    let isClean = true;
    const listeners = [];
    const on = (event, listener) => {
      listeners.push([event, listener]);
      tab.on(event, listener);
    };
    const page = new Proxy(tab, {
      get(_, key) {
        isClean &&= LEAVES_NO_TRACE.has(key);
        if (key === 'on') return on;
        return typeof tab[key] === 'function' ? tab[key].bind(tab) : tab[key];
      },
    });
    const giveBack = async (emptyUrl, hasPassed) => {
      // After a failure, the page may be stuck in a loop.
      if (!isClean || !hasPassed) return tab.close();
      for (const [event, listener] of listeners) tab.off(event, listener);
      await tab.goto(emptyUrl);
      this.#spare.push(tab);
    };
    return { page, giveBack };
  }
}
