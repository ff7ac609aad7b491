// Files that come by the picker, a drop or a paste. This listens before the rest of the editor has
// loaded, and holds what comes meanwhile.
import { define } from './commands.js';
import { byId, onClick } from './dom.js';
import { droppedFiles, givenFilesOf, type GivenFile } from './folders.js';

export interface GivenFiles {
  /** Gives the files. It may stop once there are more than `limit`. */
  list(limit: number): Promise<GivenFile[]>;
  /** Whether they join a set that is open. Otherwise they take its place. */
  joins: boolean;
}

const waiting: GivenFiles[] = [];
let deliver = (arrival: GivenFiles): void => void waiting.push(arrival);

function receive(list: FileList | null | undefined, joins: boolean): void {
  if (!list?.length) return;
  const files = givenFilesOf([...list]);
  deliver({ list: () => Promise.resolve(files), joins });
}

/** Calls back with what has come so far, and then with each further arrival. */
export function onFiles(listener: (arrival: GivenFiles) => void): void {
  deliver = listener;
  waiting.splice(0).forEach(listener);
}

/** Returns the function that shows the picker. */
function connectPicker(id: string): (joins: boolean) => void {
  const picker = byId<HTMLInputElement>(id);
  let joins = false;
  function takePicked(): void {
    receive(picker.files, joins);
    joins = false;
    // The picker is emptied, so that picking the same file again is a change too.
    picker.value = '';
  }
  takePicked();
  picker.addEventListener('change', takePicked);
  return (toJoin) => {
    joins = toJoin;
    picker.click();
  };
}

export function connectIntake(): void {
  const pickFiles = connectPicker('picker');
  const pickFolder = connectPicker('folder-picker');
  define('open', () => pickFiles(false));
  onClick('open-folder', () => pickFolder(false));
  onClick('add-pictures', () => pickFiles(true));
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
