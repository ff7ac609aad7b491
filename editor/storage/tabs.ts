// Which tab has which record open. A tab holds a Web Lock on the record of the picture that it
// shows. A page that is not on HTTPS has no locks, and knows only which records it has had itself.
import type { Tabs } from '../jobs/shelf.js';
import { NAME } from './records.js';

/**
 * How long to wait for this tab's own lock. After a reload, the old page may still hold it for a
 * moment.
 */
const RELOAD_MS = 1000;
const HAD = `${NAME} had`;

const hasLocks = (): boolean => !!navigator.locks;

const lockName = (id: string): string => `${NAME} ${id}`;
const idsHad = (): string[] => sessionStorage.getItem(HAD)?.split(' ') ?? [];

let held: { id: string; unlock?: () => void } | undefined;

const ownId = (): string | null => sessionStorage.getItem(NAME);

/**
 * Takes a record's lock. Returns the function that releases it, or undefined if another tab has it.
 */
function lock(id: string): Promise<(() => void) | undefined> {
  const options =
    id === ownId() ? { signal: AbortSignal.timeout(RELOAD_MS) } : { ifAvailable: true };
  return new Promise((resolve) => {
    const hold = (granted: Lock | null): Promise<void> | void =>
      granted ? new Promise((unlock) => resolve(unlock)) : resolve(undefined);
    navigator.locks.request(lockName(id), options, hold).catch(() => resolve(undefined));
  });
}

async function claim(id: string): Promise<boolean> {
  if (held?.id === id) return true;
  const unlock = hasLocks() ? await lock(id) : undefined;
  if (hasLocks() && !unlock) return false;
  release();
  held = { id, unlock };
  sessionStorage.setItem(NAME, id);
  if (!hasLocks()) sessionStorage.setItem(HAD, [...new Set([...idsHad(), id])].join(' '));
  return true;
}

function release(): void {
  held?.unlock?.();
  held = undefined;
}

async function ofOthers(ids: string[]): Promise<string[]> {
  if (!hasLocks()) return ids.filter((id) => !idsHad().includes(id));
  const names = (await navigator.locks.query()).held?.map(({ name }) => name) ?? [];
  return ids.filter((id) => id !== held?.id && names.includes(lockName(id)));
}

const channel = new BroadcastChannel(NAME);

export const tabs: Tabs = {
  hasLocks,
  ownId,
  claim,
  release,
  ofOthers,
  tellForgotten: (ids) => channel.postMessage(ids),
  onForgotten: (listener) =>
    (channel.onmessage = ({ data }: MessageEvent<string[]>) => listener(data)),
};
