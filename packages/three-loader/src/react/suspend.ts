/** Work that a component suspends on. It must outlive the component, whose state is lost meanwhile. */
export class Suspended<T> {
  readonly #promise: Promise<unknown>;
  #outcome: { value: T } | { error: unknown } | undefined;

  constructor(work: Promise<T>) {
    this.#promise = work.then(
      (value) => {
        this.#outcome = { value };
      },
      (error) => {
        this.#outcome = { error };
      },
    );
  }

  /** Throws a promise for Suspense, or the error for an error boundary. */
  read(): T {
    if (!this.#outcome) throw this.#promise;
    if ('error' in this.#outcome) throw this.#outcome.error;
    return this.#outcome.value;
  }
}

/** React renders again to throw a failure. Once that is over, a reset boundary may try anew. */
const FAILURE_KEPT_MS = 1000;

/** Work by its owner, which it does not keep alive, and by a key. */
export class SuspenseCache<T> {
  readonly #byOwner = new WeakMap<object, Map<string, Suspended<T>>>();

  get(owner: object, key: string, start: () => Promise<T>): Suspended<T> {
    const entries = this.#byOwner.get(owner) ?? new Map<string, Suspended<T>>();
    this.#byOwner.set(owner, entries);
    const known = entries.get(key);
    if (known) return known;
    const work = start();
    work.catch(() => setTimeout(() => entries.delete(key), FAILURE_KEPT_MS));
    const entry = new Suspended(work);
    entries.set(key, entry);
    return entry;
  }
}

/** Options are written inline, so they are told apart by their values, functions aside. */
export function keyOf(...parts: unknown[]): string {
  return JSON.stringify(parts, (_, value) =>
    ArrayBuffer.isView(value) ? value.byteLength : value,
  );
}
