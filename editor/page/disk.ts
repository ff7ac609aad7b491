// Writes a file straight to disk, where the browser can. Memory then holds only a piece at a time.
import { whenAccepted } from './progress-dialog.js';

export interface DiskFile {
  name: string;
  /** Leaves no file if that fails or is aborted. */
  write(bytes: ReadableStream<Uint8Array>, signal: AbortSignal): Promise<void>;
}

type Handle = FileSystemFileHandle & { remove?(): Promise<void> };
type Picker = (options: { suggestedName: string }) => Promise<Handle>;

/** A smaller file is simply downloaded. */
const LEAST_BYTES = 300e6;

/**
 * Asks where to save a file of about so many bytes, if it is large. Returns undefined if it is to
 * be downloaded. Aborts `stopper`, and rejects, if the user turns back.
 */
export async function placeOnDisk(
  suggestedName: string,
  bytes: number,
  stopper: AbortController,
): Promise<DiskFile | undefined> {
  const { showSaveFilePicker } = window as { showSaveFilePicker?: Picker };
  if (!showSaveFilePicker || bytes < LEAST_BYTES) return undefined;
  // The picker opens only within a few seconds of a click.
  if (!navigator.userActivation.isActive)
    await whenAccepted('The file will be large.', 'Choose where to save it');
  const handle = await showSaveFilePicker({ suggestedName }).catch((error: Error) => {
    if (error.name === 'AbortError') stopper.abort();
  });
  stopper.signal.throwIfAborted();
  // A page in a frame, or under a policy, is refused the picker.
  if (!handle) return undefined;
  return {
    name: handle.name,
    async write(stream, signal) {
      try {
        await stream.pipeTo(await handle.createWritable(), { signal });
      } catch (error) {
        await handle.remove?.().catch(() => undefined);
        throw error;
      }
    },
  };
}
