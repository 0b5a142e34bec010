import { element } from './dom';

export const MIB = 2 ** 20;

function inWords(bytes: number): string {
  if (bytes < 1024) return `${bytes}\u00a0B`;
  const [amount, unit] = bytes < MIB ? [bytes / 1024, 'KiB'] : [bytes / MIB, 'MiB'];
  return `${amount.toFixed(amount < 100 ? 1 : 0)}\u00a0${unit}`;
}

/** Rounded, with the exact count as its value and its tooltip. */
export function amountOf(bytes: number): HTMLElement {
  const title = `${bytes.toLocaleString('en')} bytes`;
  return element('data', { value: String(bytes), title }, inWords(bytes));
}

export function nameOfFormat(format: string): string {
  return format.toUpperCase().replace('_', ' ');
}
