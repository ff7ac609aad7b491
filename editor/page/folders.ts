// The files in what was dropped, folders included.

/** A file that the user gave. Reading it can fail, as when it has been deleted since. */
export interface GivenFile {
  name: string;
  read(): Promise<File>;
}

export const givenFileOf = (file: File): GivenFile => ({
  name: file.name,
  read: () => Promise.resolve(file),
});

const fileOf = (entry: FileSystemFileEntry): Promise<File> =>
  new Promise((resolve, reject) => entry.file(resolve, reject));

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
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return entries.filter(({ name }) => !name.startsWith('.')).sort(byName);
    entries.push(...batch);
  }
}

/**
 * Returns a function that lists the dropped files, and stops once it has more than `limit`. Call
 * this during the drop: the browser empties the `DataTransfer` afterwards.
 */
export function droppedFiles({
  items,
  files,
}: DataTransfer): (limit: number) => Promise<GivenFile[]> {
  const entries = [...(items ?? [])].flatMap((item) => item.webkitGetAsEntry?.() ?? []);
  const plain = [...files].map(givenFileOf);
  return async (limit) => {
    if (!entries.some(({ isDirectory }) => isDirectory)) return plain;
    const found: GivenFile[] = [];
    async function visit(entry: FileSystemEntry): Promise<void> {
      if (found.length > limit) return;
      const { name } = entry;
      if (!entry.isDirectory) {
        found.push({ name, read: () => fileOf(entry as FileSystemFileEntry) });
        return;
      }
      try {
        for (const each of await entriesIn(entry as FileSystemDirectoryEntry)) await visit(each);
      } catch (error) {
        // A folder that cannot be listed is named as a bad file is, and the rest go on.
        found.push({ name, read: () => Promise.reject(error) });
      }
    }
    for (const entry of entries) await visit(entry);
    return found;
  };
}
