import { byId } from './dom';

async function copy(code: HTMLElement): Promise<string> {
  try {
    await navigator.clipboard.writeText(code.textContent);
    return 'Copied';
  } catch {
    // Plain HTTP and some frames have no clipboard; a selection can still be copied.
    getSelection()?.selectAllChildren(code);
    return 'Selected';
  }
}

export function setUpCopyButtons(): void {
  for (const button of document.querySelectorAll<HTMLElement>('[data-copies]')) {
    const label = button.textContent;
    button.addEventListener('click', async () => {
      const outcome = await copy(byId(button.dataset.copies as string));
      button.textContent = outcome;
      byId('copied').textContent = outcome;
      setTimeout(() => {
        button.textContent = label;
        byId('copied').textContent = '';
      }, 1500);
    });
  }
}
