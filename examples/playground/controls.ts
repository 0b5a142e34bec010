import { byId, element } from './dom';
import { MENUS, presetSettings, type Settings, SWITCHES } from './settings';

/** The everyday spellings of the types, which fit a menu. */
const SHORT_NAMES: Record<string, string> = {
  unsigned_byte: 'uint8',
  half_float: 'half',
  unsigned_short_5_6_5: 'rgb565',
  unsigned_short_4_4_4_4: 'rgba4444',
  unsigned_short_5_5_5_1: 'rgba5551',
};

const form = byId<HTMLFormElement>('options');
const field = (name: string) => form.elements.namedItem(name) as HTMLInputElement;

function showCutoff(): void {
  byId('cutoff').textContent = field('cutoff').valueAsNumber.toFixed(2);
}

export function readControls(): Settings {
  return Object.fromEntries([
    ...Object.keys(MENUS).map((name) => [name, field(name).value]),
    ...SWITCHES.map((name) => [name, field(name).checked]),
    ['cutoff', field('cutoff').valueAsNumber],
  ]);
}

export function writeControls(settings: Partial<Settings>): void {
  for (const [name, value] of Object.entries(settings)) {
    if (typeof value === 'boolean') field(name).checked = value;
    else field(name).value = String(value);
  }
  showCutoff();
}

export function setUpControls(onChange: () => void): void {
  for (const [name, values] of Object.entries(MENUS)) {
    field(name).append(
      ...values.map((value) => element('option', { value }, SHORT_NAMES[value] ?? value)),
    );
  }
  field('cutoff').addEventListener('input', showCutoff);
  field('preset').addEventListener('change', () =>
    writeControls(presetSettings(readControls().preset)),
  );
  form.addEventListener('change', onChange);
}
