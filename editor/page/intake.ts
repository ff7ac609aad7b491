// Files that come by the picker, a drop or a paste. This listens before the rest of the editor has
// loaded, and holds what comes meanwhile.
import { byId, onClick } from './dom.js';
import { droppedFiles, givenFileOf, type GivenFile } from './folders.js';

export interface Arrival {
  /** Gives the files. It may stop once there are more than `limit`. */
  list(limit: number): Promise<GivenFile[]>;
  /** Whether they join a set that is open. Otherwise they take its place. */
  joins: boolean;
}

const waiting: Arrival[] = [];
let deliver = (arrival: Arrival): void => void waiting.push(arrival);

function receive(list: FileList | null | undefined, joins: boolean): void {
  const files = [...(list ?? [])].map(givenFileOf);
  if (files.length > 0) deliver({ list: () => Promise.resolve(files), joins });
}

/** Calls back with what has come so far, and then with each further arrival. */
export function onFiles(listener: (arrival: Arrival) => void): void {
  deliver = listener;
  waiting.splice(0).forEach(listener);
}

export function connectIntake(): void {
  const picker = byId<HTMLInputElement>('picker');
  let joins = false;
  function pick(toJoin: boolean): void {
    joins = toJoin;
    picker.click();
  }
  function takePicked(): void {
    receive(picker.files, joins);
    joins = false;
    // The picker is emptied, so that picking the same file again is a change too.
    picker.value = '';
  }
  takePicked();
  picker.addEventListener('change', takePicked);
  onClick('open', () => pick(false));
  onClick('add-pictures', () => pick(true));
  addEventListener('paste', (event) => receive(event.clipboardData?.files, true));
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    addEventListener(type, (event) => {
      // The default is prevented for a dropped link too, which would take the page away.
      event.preventDefault();
      document.body.classList.toggle('dropping', type === 'dragover');
      if (type === 'drop' && event.dataTransfer?.files.length)
        deliver({ list: droppedFiles(event.dataTransfer), joins: true });
    });
  }
}
