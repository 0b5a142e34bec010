import { byId, element } from './dom';

export interface NamedFile {
  /** Its name, after those of any folders that came with it. */
  path: string;
  file: File;
}

export function setUpSamplePicker<Sample extends { label: string }>(
  samples: Sample[],
  onSample: (sample: Sample) => void,
): void {
  for (const sample of samples) {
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
export function markSample(label: string | undefined): void {
  for (const radio of byId('samples').querySelectorAll('input'))
    radio.checked = radio.value === label;
}

const named = (file: File): NamedFile => ({ path: file.webkitRelativePath || file.name, file });

async function filesUnder(entry: FileSystemEntry): Promise<NamedFile[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((...ends) => (entry as FileSystemFileEntry).file(...ends));
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: NamedFile[] = [];
  // A folder is read in batches, and the last is empty.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((...ends) => reader.readEntries(...ends));
    if (batch.length === 0) return found;
    found.push(...(await Promise.all(batch.map(filesUnder))).flat());
  }
}

async function filesDropped(items: DataTransferItem[]): Promise<NamedFile[]> {
  const lists = items.map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry?.isDirectory ? filesUnder(entry) : [file ?? []].flat().map(named);
  });
  return (await Promise.all(lists)).flat();
}

/** Takes one file or more from a file dialog, or dropped anywhere on the page. */
export function setUpFilePickers(onFiles: (files: NamedFile[]) => void): void {
  for (const input of document.querySelectorAll<HTMLInputElement>('[type=file]')) {
    input.addEventListener('change', () => {
      if (input.files?.length) onFiles([...input.files].map(named));
      // Otherwise choosing the same file again, after editing it, would fire no event.
      input.value = '';
    });
  }

  const highlight = (on: boolean) => document.body.classList.toggle('dropping', on);
  addEventListener('dragover', (event) => {
    event.preventDefault();
    highlight(true);
  });
  addEventListener('dragleave', () => highlight(false));
  addEventListener('drop', async (event) => {
    event.preventDefault();
    highlight(false);
    const files = await filesDropped([...(event.dataTransfer?.items ?? [])]).catch(() => []);
    if (files.length > 0) onFiles(files);
    else byId('problem').textContent = 'What was dropped holds no file that can be read.';
  });
}
