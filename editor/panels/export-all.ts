// "Export all": every picture of the set, in one ZIP.
import { zipOf } from '../files/archive.js';
import { download } from '../files/writing.js';
import type { Picture, Work } from '../model/work.js';
import { onClick } from '../page/dom.js';
import { refuseInvalidLength } from '../page/length-control.js';
import { countOf, failuresText, showNote, showProblem } from '../page/notices.js';
import { closeProgress, openProgress, showProgress } from '../page/progress-dialog.js';
import { exportOf, type Format } from '../rendering/export.js';
import { reviewedWork, type Reviewer } from './review.js';

const ARCHIVE_NAME = 'blurred-pictures.zip';

async function writeAll(
  works: Work[],
  formatOf: (picture: Picture) => Format,
  signal: AbortSignal,
): Promise<void> {
  const failures: [string, unknown][] = [];
  // Only `exportOf` gives a file, so a picture that fails cannot go in unblurred.
  async function* files(): AsyncGenerator<File> {
    for (const [index, work] of works.entries()) {
      if (signal.aborted) return;
      showProgress(`Exporting ${index + 1} of ${works.length}…`, index / works.length);
      try {
        yield await exportOf(work, formatOf(work.picture), { signal });
      } catch (error) {
        failures.push([work.picture.name, error]);
      }
    }
  }
  const archive = await zipOf(files());
  signal.throwIfAborted();
  const count = works.length - failures.length;
  if (count > 0) download(archive, ARCHIVE_NAME);
  const done =
    count > 0
      ? `Exported ${countOf(count, 'picture')} as “${ARCHIVE_NAME}”.`
      : 'Nothing was exported.';
  if (failures.length === 0) showNote(done);
  else showProblem(`${done} Left out:\n${failuresText(failures, 'exported')}`);
}

export function connectExportAll(reviewer: Reviewer, formatOf: (picture: Picture) => Format): void {
  onClick('export-all', async () => {
    if (refuseInvalidLength()) return;
    const stopper = openProgress();
    const { signal } = stopper;
    signal.addEventListener('abort', () => showNote('Export cancelled.'));
    try {
      const works = await reviewedWork(reviewer, { act: 'Export', takesAll: true }, stopper);
      await writeAll(works, formatOf, signal);
    } catch (error) {
      if (signal.aborted) return;
      showProblem('The pictures could not be exported.', error);
    }
    closeProgress();
  });
}
