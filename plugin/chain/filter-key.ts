// Keys for other people's filters, which do not say when their settings change.
import { FabricImage, FabricObject, filters, StaticCanvas } from 'fabric';
import { hiddenField } from '../../workers/shared/hidden-field.js';
import { sourceOf, type Filter } from '../fabric/image-fields.js';
import { participants, type Participant } from '../fabric/tree.js';
import type { Runnable } from '../filter/backend.js';
import { serialOf } from './element.js';

/** The image whose filters they are. */
export interface Owner {
  participant: Participant;
  /** How often it has been asked to apply them. */
  calls: number;
  /** How many of those calls came without a change that can be seen. */
  repeats: number;
}

/** A field that holds more than this is the application's state, not a setting. */
const MAX_OBJECTS = 2000;
const MAX_VALUES = 1_000_000;

export const isStock = (filter: Filter): boolean =>
  (Object.values(filters) as unknown[]).includes(filter.constructor);

/** The images whose keys are being made. */
const owners: unknown[] = [];

/** Stands for values that are not read, and that may have changed at any call. */
const UNREAD = '(unread)';

function entriesOf(value: object): unknown[] {
  if (value instanceof FabricImage) return [value.left, value.top, value.scaleX, value.scaleY];
  if (value instanceof FabricObject) {
    const lists = 'stateProperties' in value ? value : value.constructor;
    const { stateProperties, cacheProperties } = lists as typeof FabricObject;
    return [
      UNREAD,
      ...[...stateProperties, ...cacheProperties].map((key) => value.get(key) as unknown),
    ];
  }
  if (Symbol.iterator in value) {
    const entries = [];
    for (const entry of value as Iterable<unknown>) if (entries.push(entry) > MAX_VALUES) break;
    return entries;
  }
  // The browser's own objects, such as canvases, have no values to go by.
  const isPlain = Object.prototype.toString.call(value) === '[object Object]';
  return isPlain ? Object.entries(value).flat() : [serialOf(value)];
}

/**
 * A key made of a field's values. Returns undefined if the field leads into the application: to a
 * canvas, back to the image, or to too many values.
 */
function keyOfField(field: unknown): string | undefined {
  const queue = [field];
  const seen = new Map<unknown, number>();
  const layers = [] as FabricImage[];
  const words: unknown[] = [];
  for (const value of queue) {
    if (typeof value !== 'object' || !value) words.push(typeof value, String(value));
    else if (seen.has(value)) words.push(seen.get(value));
    else if (ArrayBuffer.isView(value)) words.push((value as Uint8Array).toString());
    else {
      if (value instanceof StaticCanvas || owners.includes(participants.get(value))) return;
      const entries = entriesOf(value);
      if (seen.size > MAX_OBJECTS || queue.length + entries.length > MAX_VALUES) return;
      seen.set(value, seen.size);
      words.push([entries.length]);
      for (const entry of entries) queue.push(entry);
      if (!(value instanceof FabricImage)) continue;
      if (participants.get(value)?.key === undefined)
        queue.push(sourceOf(value as FabricImage), value.filters);
      else layers.push(value as FabricImage);
    }
  }
  return JSON.stringify([words, layers.map((layer) => participants.get(layer)?.key)]);
}

function rawKeyOf(filter: Filter, owner: Owner): string {
  // Stock filters keep working values among their fields, so their saved form is the better
  // key. That of `BlendImage` would encode a picture, and other filters may not have one.
  if (isStock(filter) && filter.type !== 'BlendImage') return JSON.stringify(filter.toObject());
  owners.push(owner.participant);
  try {
    const fields = Object.entries(filter).map(([name, field]: [string, object | undefined]) => {
      const isOwner = field && participants.get(field) === owner.participant;
      return [name, isOwner || (keyOfField(field) ?? UNREAD)];
    });
    // A subclass may inherit its `type`, so its code tells it from its parent.
    return String(filter.constructor) + JSON.stringify(fields);
  } finally {
    owners.pop();
  }
}

const selfChanges = hiddenField<{ before: string; after: string }>();

function keyOfSettings(filter: Filter, owner: Owner): string {
  const key = rawKeyOf(filter, owner);
  const change = selfChanges.get(filter);
  return key === change?.after ? change.before : key;
}

export function keyOfFilter(filter: Filter, owner: Owner): string {
  const key = keyOfSettings(filter, owner);
  if (key.includes(UNREAD)) return key + owner.calls;
  // An application's filter may have private fields.
  return isStock(filter) ? key : key + owner.repeats;
}

/** A filter as a job runs it. */
export function runnableOf(filter: Filter, owner: Owner): Runnable {
  if (isStock(filter)) {
    // The job runs a copy of the filter, so that a slider cannot change it between two bands.
    const copy = Object.create(Object.getPrototypeOf(filter) as object) as Record<string, unknown>;
    for (const [key, value] of Object.entries(filter))
      copy[key] = Array.isArray(value) ? value.slice() : value;
    return copy as unknown as Filter;
  }
  return {
    applyTo(state) {
      const before = keyOfSettings(filter, owner);
      filter.applyTo(state);
      // What a filter does to its own fields while it runs is no new setting.
      const after = rawKeyOf(filter, owner);
      if (after !== before) selfChanges.set(filter, { before, after });
    },
  };
}
