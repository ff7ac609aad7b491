// "Export all": every picture of the set, in one ZIP.
import { zipOf } from '../files/archive.js';
import { download } from '../files/writing.js';
import { concernsOf } from '../model/picture-set.js';
import type { State } from '../model/state.js';
import type { Store } from '../model/store.js';
import type { Picture } from '../model/work.js';
import { onClick } from '../page/dom.js';
import { countOf, failuresText, showNote, showProblem } from '../page/notices.js';
import { closeProgress, openProgress, showProgress } from '../page/progress-dialog.js';
import { ask } from '../page/question.js';
import { exportOf, type Format } from '../rendering/export.js';

const ARCHIVE_NAME = 'blurred-pictures.zip';

const onCancel = (): void => showNote('Export cancelled.');

async function writeAll(
  states: readonly State[],
  formatOf: (picture: Picture) => Format,
): Promise<void> {
  const signal = openProgress(onCancel);
  const failures: [string, unknown][] = [];
  // Only `exportOf` gives a file, so a picture that fails cannot go in unblurred.
  async function* files(): AsyncGenerator<File> {
    for (const [index, { work }] of states.entries()) {
      if (signal.aborted) return;
      showProgress(`Exporting ${index + 1} of ${states.length}…`, index / states.length);
      try {
        yield await exportOf(work, formatOf(work.picture), { signal });
      } catch (error) {
        failures.push([work.picture.name, error]);
      }
    }
  }
  try {
    const archive = await zipOf(files());
    if (signal.aborted) return;
    const count = states.length - failures.length;
    if (count > 0) download(archive, ARCHIVE_NAME);
    const done =
      count > 0
        ? `Exported ${countOf(count, 'picture')} as “${ARCHIVE_NAME}”.`
        : 'Nothing was exported.';
    if (failures.length === 0) showNote(done);
    else showProblem(`${done} Left out:\n${failuresText(failures, 'exported')}`);
  } catch (error) {
    if (signal.aborted) return;
    showProblem('The pictures could not be exported.', error);
  }
  closeProgress();
}

/** `whenIdle` resolves once no picture is being opened or searched. */
export function connectExportAll(
  store: Store,
  whenIdle: () => Promise<void>,
  formatOf: (picture: Picture) => Format,
): void {
  onClick('export-all', async () => {
    const signal = openProgress(onCancel);
    await whenIdle();
    if (signal.aborted) return;
    closeProgress();
    const { states } = store.set;
    const findings = states
      .map((state, index) => ({
        name: `${index + 1}. ${state.work.picture.name}`,
        problem: concernsOf(state).join(', '),
      }))
      .filter(({ problem }) => problem);
    const goOn = (): void => void writeAll(states, formatOf);
    if (findings.length === 0) return goOn();
    ask({
      title: `${findings.length} of ${states.length} pictures may still show a face`,
      findings,
      goOn,
    });
  });
}
