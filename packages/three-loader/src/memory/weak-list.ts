type Entry = [Set<WeakRef<object>>, WeakRef<object>];

const collected = new FinalizationRegistry<Entry>(([refs, ref]) => refs.delete(ref));

/** A list that does not keep its items alive. */
export class WeakList<T extends object> {
  readonly #refs = new Set<WeakRef<T>>();

  add(item: T): void {
    const ref = new WeakRef(item);
    this.#refs.add(ref);
    collected.register(item, [this.#refs, ref]);
  }

  delete(item: T): void {
    for (const ref of this.#refs) if (ref.deref() === item) this.#refs.delete(ref);
  }

  get items(): T[] {
    return [...this.#refs].flatMap((ref) => ref.deref() ?? []);
  }
}
