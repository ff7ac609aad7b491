/**
 * Puts a PNG on the clipboard. Call this within the click, when the file may still be to come.
 * The clipboard is cleared at once, because it often holds the very screenshot that is being redacted.
 */
export async function copyPng(file: Promise<Blob>, onNotCleared: () => void): Promise<void> {
  const { clipboard } = navigator;
  const clear = (): Promise<boolean | undefined> =>
    Promise.resolve(clipboard?.writeText?.('').then(() => true)).catch(() => false);
  function writeFile(): Promise<void> | undefined {
    const writing = clipboard?.write?.([new ClipboardItem({ 'image/png': file })]);
    writing?.catch(() => undefined);
    return writing;
  }
  const cleared = clear();
  // Nothing is awaited before the write, because Safari takes one only within the click.
  let written = writeFile();
  if (!(await cleared)) {
    // In Firefox a write cancels the one before it, but the click counts for long enough to do
    // both in turn.
    if (await clear()) written = writeFile();
    else onNotCleared();
  }
  if (written === undefined) throw new Error('This page has no clipboard: export it instead.');
  await written;
}
