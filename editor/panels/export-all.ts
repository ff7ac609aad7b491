// "Export all": every picture of the set, in a ZIP.
import { inParts, uniqueNames, zipOf, type Member } from '../files/archive.js';
import { download } from '../files/writing.js';
import { countOf, failuresText, messageOf } from '../jobs/words.js';
import { memberCountOf } from '../model/picture-set.js';
import type { Store } from '../model/store.js';
import type { Picture, Work } from '../model/work.js';
import { placeOnDisk } from '../page/disk.js';
import { onClick } from '../page/dom.js';
import { refuseInvalidLength } from '../page/length-control.js';
import { showNote, showProblem, showWarning } from '../page/notices.js';
import { showProgress, withProgress } from '../page/progress-dialog.js';
import { exportOf, type ExportFormat } from '../rendering/export.js';
import { reviewedWork, type Reviewer } from './review.js';

const STEM = 'blurred-pictures';
/** Without a way to the disk, a ZIP ends once it is this large, since it is held in memory. */
const PART_BYTES = 400e6;

type FormatOf = (picture: Picture) => ExportFormat;

/** About how large an export is. A photo's PNG takes about two bytes a pixel. */
function likelyBytesOf(picture: Picture, { type }: ExportFormat): number {
  const isNewPng = type === 'image/png' && picture.exportType !== type;
  return isNewPng ? 2 * picture.width * picture.height : picture.original.size;
}

/** Downloads one ZIP or several. The name of a part says that it is one. Returns their count. */
async function downloadAll(members: AsyncIterable<Member>, signal: AbortSignal): Promise<number> {
  let count = 0;
  for await (const { zip, isLast } of inParts(members, PART_BYTES)) {
    signal.throwIfAborted();
    count++;
    if (isLast && count === 1) download(zip, `${STEM}.zip`);
    else download(zip, `${STEM}-part-${count}${isLast ? `-of-${count}` : ''}.zip`);
  }
  return count;
}

async function writeAll(
  works: Work[],
  formatOf: FormatOf,
  store: Store,
  stopper: AbortController,
): Promise<void> {
  const { signal } = stopper;
  const absent = store.set.absent.length;
  const failures: [string, string][] = [];
  const nameFor = uniqueNames();
  // Only `exportOf` gives a file, so a picture that fails cannot go in unblurred.
  async function* members(): AsyncGenerator<Member> {
    for (const [index, work] of works.entries()) {
      signal.throwIfAborted();
      showProgress(`Exporting ${index + 1} of ${works.length}…`, index / works.length);
      try {
        const input = await exportOf(work, formatOf(work.picture), { signal });
        yield { name: nameFor(input.name), input };
      } catch (error) {
        failures.push([work.picture.name, messageOf(error)]);
      }
    }
    signal.throwIfAborted();
    if (failures.length === works.length)
      throw new Error(`\n${failuresText(failures, 'exported')}`);
  }
  const bytes = works.reduce(
    (sum, { picture }) => sum + likelyBytesOf(picture, formatOf(picture)),
    0,
  );
  const file = await placeOnDisk(`${STEM}.zip`, bytes, stopper);
  await file?.write(zipOf(members()), signal);
  const parts = file ? 1 : await downloadAll(members(), signal);
  const where =
    parts > 1
      ? `in ${parts} ZIP files. Check that all have arrived`
      : `as “${file?.name ?? `${STEM}.zip`}”`;
  // Files that were dropped meanwhile have joined the set, but not the ZIP.
  const missing = store.stateOf(works[0].picture)
    ? memberCountOf(store.set) - works.length
    : absent;
  const lacks = missing > 0 ? ` That is without ${countOf(missing, 'file')} of the set.` : '';
  const done = `Exported ${countOf(works.length - failures.length, 'picture')} ${where}.${lacks}`;
  if (failures.length > 0) showProblem(`${done} Left out:\n${failuresText(failures, 'exported')}`);
  else (lacks || parts > 1 ? showWarning : showNote)(done);
}

export function connectExportAll(reviewer: Reviewer, formatOf: FormatOf): void {
  async function exportAll(stopper: AbortController): Promise<void> {
    const works = await reviewedWork(reviewer, { act: 'Export', takesAll: true }, stopper);
    await writeAll(works, formatOf, reviewer.store, stopper);
  }

  onClick('export-all', async () => {
    if (refuseInvalidLength()) return;
    await withProgress(exportAll, {
      onCancel: () => showNote('Export cancelled.'),
      onError: (error) => showProblem('The pictures could not be exported.', error),
    });
  });
}
