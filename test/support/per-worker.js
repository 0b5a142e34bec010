/** What `make` gives, made once for all the test files that share this worker. */
export function perWorker(name, make) {
  const key = Symbol.for(`mipwright tests: ${name}`);
  globalThis[key] ??= make();
  return globalThis[key];
}
