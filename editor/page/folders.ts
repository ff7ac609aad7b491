// The files in what was dropped, folders included.

const byName = (a: FileSystemEntry, b: FileSystemEntry): number =>
  a.name.localeCompare(b.name, undefined, { numeric: true });

/**
 * A folder's entries by name, without hidden files such as those that a file manager leaves in
 * every folder.
 */
async function entriesIn(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const entries: FileSystemEntry[] = [];
  for (;;) {
    // A reader gives a hundred or so at a time.
    const batch = await new Promise<FileSystemEntry[]>((...settle) =>
      reader.readEntries(...settle),
    );
    if (batch.length === 0) return entries.filter(({ name }) => !name.startsWith('.')).sort(byName);
    entries.push(...batch);
  }
}

/**
 * Returns a function that reads the dropped files, and stops once it has more than `limit`. Call
 * this during the drop: the browser empties the `DataTransfer` afterwards.
 */
export function droppedFiles({ items, files }: DataTransfer): (limit: number) => Promise<File[]> {
  const entries = [...(items ?? [])].flatMap((item) => item.webkitGetAsEntry?.() ?? []);
  const plain = [...files];
  return async (limit) => {
    if (!entries.some(({ isDirectory }) => isDirectory)) return plain;
    const found: File[] = [];
    async function visit(entry: FileSystemEntry): Promise<void> {
      if (found.length > limit) return;
      if (entry.isDirectory) {
        for (const each of await entriesIn(entry as FileSystemDirectoryEntry)) await visit(each);
      } else {
        found.push(
          await new Promise<File>((...settle) => (entry as FileSystemFileEntry).file(...settle)),
        );
      }
    }
    for (const entry of entries) await visit(entry);
    return found;
  };
}
