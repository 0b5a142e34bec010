import { SAMPLES, type Sample } from '../samples';
import { byId, element } from './dom';

export function setUpSamplePicker(onSample: (sample: Sample) => void): void {
  for (const sample of SAMPLES) {
    const radio = element('input', {
      type: 'radio',
      name: 'sample',
      className: 'unseen',
      value: sample.label,
    });
    radio.addEventListener('change', () => onSample(sample));
    byId('samples').append(element('label', { className: 'chip' }, radio, sample.label));
  }
}

/** Marks the sample on show, or none. */
export function markSample(sample: Sample | undefined): void {
  for (const radio of byId('samples').querySelectorAll('input'))
    radio.checked = radio.value === sample?.label;
}

/** Takes a file from the file dialog, or dropped anywhere on the page. */
export function setUpFilePicker(onFile: (file: File) => void): void {
  const input = byId<HTMLInputElement>('file');
  input.addEventListener('change', () => {
    if (input.files?.[0]) onFile(input.files[0]);
    // Otherwise choosing the same file again, after editing it, would fire no event.
    input.value = '';
  });

  const highlight = (on: boolean) => document.body.classList.toggle('dropping', on);
  addEventListener('dragover', (event) => {
    event.preventDefault();
    highlight(true);
  });
  addEventListener('dragleave', () => highlight(false));
  addEventListener('drop', (event) => {
    event.preventDefault();
    highlight(false);
    if (event.dataTransfer?.files[0]) onFile(event.dataTransfer.files[0]);
  });
}
