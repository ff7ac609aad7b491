// Files that come by the picker, a drop or a paste. This listens before the rest of the editor has
// loaded, and holds what comes meanwhile.
import { byId, onClick } from './dom.js';

export interface Arrival {
  files: File[];
}

const waiting: Arrival[] = [];
let deliver = (arrival: Arrival): void => void waiting.push(arrival);

function receive(files: FileList | null | undefined): void {
  if (files?.length) deliver({ files: [...files] });
}

/** Calls back with what has come so far, and then with each further arrival. */
export function onFiles(listener: (arrival: Arrival) => void): void {
  deliver = listener;
  waiting.splice(0).forEach(listener);
}

export function connectIntake(): void {
  const picker = byId<HTMLInputElement>('picker');
  function takePicked(): void {
    receive(picker.files);
    // So that picking the same file again is a change too.
    picker.value = '';
  }
  takePicked();
  picker.addEventListener('change', takePicked);
  onClick('open', () => picker.click());
  addEventListener('paste', (event) => receive(event.clipboardData?.files));
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    addEventListener(type, (event) => {
      // Also for a dropped link, which would take the page away.
      event.preventDefault();
      document.body.classList.toggle('dropping', type === 'dragover');
      if (type === 'drop') receive(event.dataTransfer?.files);
    });
  }
}
