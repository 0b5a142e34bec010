/** `topic` says which warnings are the same one. */
export interface Warning {
  topic: string;
  message: string;
}

const warnedOf = new Set<string>();
let report = ({ message }: Warning) => console.warn(`mipwright: ${message}`);

/** Says a thing once, however many textures it concerns. */
export function warnOnce(topic: string, message: string): void {
  if (warnedOf.has(topic)) return;
  warnedOf.add(topic);
  report({ topic, message });
}

/** A worker sends its warnings to the page, so that four workers do not say each four times. */
export function redirectWarnings(to: (warning: Warning) => void): void {
  report = to;
}
