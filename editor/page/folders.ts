// The files in what was picked or dropped, folders included.

/** A file that the user gave. Reading it can fail, as when it has been deleted since. */
export interface GivenFile {
  /** With its folders. */
  name: string;
  read(): Promise<File>;
}

/** What a file manager leaves in every folder. */
const CLUTTER = /^(\._.*|\.DS_Store|(eh)?Thumbs\.db|desktop\.ini|__MACOSX)$/i;

const isHidden = (name: string): boolean => name.startsWith('.') || CLUTTER.test(name);

const byName = (a: { name: string }, b: { name: string }): number =>
  a.name.localeCompare(b.name, undefined, { numeric: true });

/** Files that were chosen one by one stay in their order. Those of a picked folder are sorted. */
export function givenFilesOf(files: File[]): GivenFile[] {
  const isFolder = files.some(({ webkitRelativePath }) => webkitRelativePath);
  const given = files.map((file) => ({
    name: file.webkitRelativePath || file.name,
    read: () => Promise.resolve(file),
  }));
  if (isFolder)
    return given.filter(({ name }) => !name.split('/').slice(1).some(isHidden)).sort(byName);
  return given.length > 1 ? given.filter(({ name }) => !CLUTTER.test(name)) : given;
}

const fileOfEntry = (entry: FileSystemFileEntry): Promise<File> =>
  new Promise((resolve, reject) => entry.file(resolve, reject));

async function entriesIn(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const entries: FileSystemEntry[] = [];
  for (;;) {
    // A reader gives a hundred or so at a time.
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return entries.filter(({ name }) => !isHidden(name)).sort(byName);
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
  const plain = givenFilesOf([...files]);
  return async (limit) => {
    if (!entries.some(({ isDirectory }) => isDirectory)) return plain;
    const found: GivenFile[] = [];
    async function visit(entry: FileSystemEntry): Promise<void> {
      if (found.length > limit) return;
      const name = entry.fullPath.slice(1);
      if (!entry.isDirectory) {
        found.push({ name, read: () => fileOfEntry(entry as FileSystemFileEntry) });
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
