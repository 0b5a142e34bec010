import {
  defaultResize,
  MENUS,
  presetSettings,
  type Settings,
  SLIDERS,
  SWITCHES,
} from '../settings';
import { byId, element } from './dom';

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

function showSliderValues(): void {
  for (const name of SLIDERS)
    byId(`${name}-value`).textContent = field(name).valueAsNumber.toFixed(2);
}

export function readControls(): Settings {
  return Object.fromEntries([
    ...Object.keys(MENUS).map((name) => [name, field(name).value]),
    ...SWITCHES.map((name) => [name, field(name).checked]),
    ...SLIDERS.map((name) => [name, field(name).valueAsNumber]),
    ['tiles', field('tiles').value.trim()],
  ]);
}

export function writeControls(settings: Partial<Settings>): void {
  for (const [name, value] of Object.entries(settings)) {
    if (typeof value === 'boolean') field(name).checked = value;
    else field(name).value = String(value);
  }
  showSliderValues();
}

export function setUpControls(onChange: () => void): void {
  for (const [name, values] of Object.entries(MENUS)) {
    field(name).append(
      ...values.map((value) => element('option', { value }, SHORT_NAMES[value] ?? value)),
    );
  }
  form.addEventListener('input', showSliderValues);
  field('preset').addEventListener('change', () =>
    writeControls(presetSettings(readControls().preset)),
  );
  for (const name of ['tiles', 'layout']) {
    field(name).addEventListener('change', () =>
      writeControls({ resize: defaultResize(readControls()) }),
    );
  }
  // Enter in the text field would reload the page.
  form.addEventListener('submit', (event) => event.preventDefault());
  form.addEventListener('change', onChange);
}
