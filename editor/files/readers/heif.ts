// The items of a HEIF file, such as HEIC and AVIF. A file holds several: the primary picture or the
// tiles that it is made of, its alpha, a thumbnail, a gain map. Each has its own properties.
import { isHdrTransfer, namedGamut } from '../gamut.js';
import { bytesOf, endsInZeros, textAt, type Header, type FileBytes } from '../header.js';

/** A box of the ISO container, by where its content starts and ends. */
export interface IsoBox {
  type: string;
  start: number;
  end: number;
}

/**
 * The boxes that follow each other from `start` to `end`. The last may reach past the file's end.
 */
export function* boxesIn(view: FileBytes, start: number, end: number): Generator<IsoBox> {
  for (let at = start; at + 8 <= Math.min(end, view.byteLength);) {
    const short = view.getUint32(at);
    const length = short === 1 ? Number(view.getBigUint64(at + 8)) : short || end - at;
    yield { type: textAt(view, at + 4, 4), start: at + (short === 1 ? 16 : 8), end: at + length };
    at += Math.max(8, length);
  }
}

/** Returns a function that reads the next big-endian integer of so many bytes. */
function integersFrom(view: FileBytes, start: number): (bytes: number) => number {
  let at = start;
  return (bytes) => {
    let value = 0;
    for (let n = 0; n < bytes; n++) value = 256 * value + view.getUint8(at++);
    return value;
  };
}

/** An item's number takes two bytes, or four from this version of a box on. */
const idBytes = (view: FileBytes, box: IsoBox, wideFrom: number): number =>
  view.getUint8(box.start) < wideFrom ? 2 : 4;

/** The references of one type between items, as pairs of from and to. */
function referencesIn(view: FileBytes, iref: IsoBox | undefined, type: string): number[][] {
  if (!iref) return [];
  const bytes = idBytes(view, iref, 1);
  const boxes = [...boxesIn(view, iref.start + 4, iref.end)].filter((box) => box.type === type);
  return boxes.flatMap((box) => {
    const next = integersFrom(view, box.start);
    const from = next(bytes);
    return Array.from({ length: next(2) }, () => [from, next(bytes)]);
  });
}

function propertiesOf(view: FileBytes, ipma: IsoBox, all: IsoBox[], item: number): IsoBox[] {
  const next = integersFrom(view, ipma.start + 1);
  const indexBytes = next(3) & 1 ? 2 : 1;
  for (let count = next(4); count > 0; count--) {
    const id = next(idBytes(view, ipma, 1));
    // The top bit of an index says whether the property is essential.
    const indices = Array.from(
      { length: next(1) },
      () => next(indexBytes) % 2 ** (8 * indexBytes - 1),
    );
    if (id === item) return indices.flatMap((index) => all[index - 1] ?? []);
  }
  return [];
}

/** Where in the file the data of each of these items ends. */
function endsOf(view: FileBytes, iloc: IsoBox, items: Set<number>): number[] {
  const version = view.getUint8(iloc.start);
  const next = integersFrom(view, iloc.start + 4);
  const sizes = next(2);
  const offsetBytes = sizes >> 12;
  const lengthBytes = (sizes >> 8) & 15;
  const baseBytes = (sizes >> 4) & 15;
  const indexBytes = version > 0 ? sizes & 15 : 0;
  const ends: number[] = [];
  // Without lengths, nothing tells where an item ends.
  for (let count = lengthBytes && next(idBytes(view, iloc, 2)); count > 0; count--) {
    const id = next(idBytes(view, iloc, 2));
    const isByFileOffset = version === 0 || (next(2) & 15) === 0;
    const isInThisFile = next(2) === 0;
    const base = next(baseBytes);
    let end = 0;
    for (let extents = next(2); extents > 0; extents--) {
      next(indexBytes);
      const start = base + next(offsetBytes);
      const length = next(lengthBytes);
      end = length && start + length;
    }
    if (items.has(id) && isByFileOffset && isInThisFile && end > 0) ends.push(end);
  }
  return ends;
}

function readColourProperties(view: FileBytes, properties: IsoBox[], header: Header): void {
  for (const { type, start, end } of properties) {
    if (type === 'pixi') header.bits ??= view.getUint8(start + 5);
    if (type !== 'colr') continue;
    const kind = textAt(view, start, 4);
    if (kind === 'nclx') {
      const primaries = view.getUint16(start + 4);
      const transfer = view.getUint16(start + 6);
      header.colour ??= { primaries, transfer };
      header.isHdr ??= isHdrTransfer(transfer);
      header.gamut ??= namedGamut(primaries);
    } else if (/prof|rICC/.test(kind) && textAt(view, start + 20, 4) === 'RGB ') {
      // A profile outranks those numbers.
      header.colour = bytesOf(view, start + 4, end);
    }
  }
  // Narrow primaries settle nothing if a profile comes with them.
  if (header.colour instanceof Uint8Array && header.gamut === 'srgb') header.gamut = undefined;
  if (!header.colour) header.gamut = 'srgb';
}

export function readItems(view: FileBytes, meta: IsoBox, header: Header): void {
  const named = (type: string, parent: IsoBox | undefined, skip = 0): IsoBox | undefined =>
    parent && [...boxesIn(view, parent.start + skip, parent.end)].find((box) => box.type === type);
  const inMeta = (type: string): IsoBox | undefined => named(type, meta, 4);
  const ipco = named('ipco', inMeta('iprp'));
  const all = ipco ? [...boxesIn(view, ipco.start, ipco.end)] : [];
  // For the limit on size, the largest picture counts.
  for (const { start } of all.filter(({ type }) => type === 'ispe')) {
    header.width = Math.max(header.width ?? 0, view.getUint32(start + 4));
    header.height = Math.max(header.height ?? 0, view.getUint32(start + 8));
  }

  const pitm = inMeta('pitm');
  const ipma = named('ipma', inMeta('iprp'));
  if (!pitm || !ipma) return;
  const primary = integersFrom(view, pitm.start + 4)(idBytes(view, pitm, 1));
  const parts = referencesIn(view, inMeta('iref'), 'dimg');
  const tiles = parts.filter(([from]) => from === primary).map(([, to]) => to);
  const own = propertiesOf(view, ipma, all, primary);
  const ofTile = propertiesOf(view, ipma, all, tiles[0]);
  // A grid without a colour of its own has that of its tiles.
  const hasColour = own.some(({ type }) => type === 'colr');
  readColourProperties(
    view,
    [...own, ...ofTile.filter(({ type }) => !hasColour || type !== 'colr')],
    header,
  );

  const iloc = inMeta('iloc');
  if (!iloc) return;
  const isHevc = [...own, ...ofTile].some(({ type }) => type === 'hvcC');
  // HEVC data never ends in a zero byte, nor AV1's in many. A decoder makes up what it cannot read.
  const isMissing = (end: number): boolean =>
    end > view.byteLength || (isHevc ? view.getUint8(end - 1) === 0 : endsInZeros(view, end));
  const ends = endsOf(view, iloc, new Set(tiles.length > 0 ? tiles : [primary]));
  header.lacksTiles = ends.some(isMissing);
}
