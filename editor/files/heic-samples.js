// HEIC files for the tests, put together from two coded pictures of 64 × 64 pixels that x265 made.

const hex = (text) => Buffer.from(text, 'hex');

/** Flat, with the values 100, 50, 25. */
const COLOUR = {
  configuration: hex(
    '0103700000000000000000001ef000fcfdf8f800000f03200001001840010c01ffff03700000030090000003000003001eba0240210001002b42010103700000030090000003000003001ea020810596ea4929ae6e04040c08000003000800000300084022000100074401c172b02240',
  ),
  data: hex('0000001a2801af06385afcfd37faee07ffff945cfa1fb20e2abc4263f5f8'),
};
/** Flat, with the value 128. */
const ALPHA = {
  configuration: hex(
    '0104080000000000000000001ef000fcfcf8f800000f03200001001740010c01ffff0408000003009ff800000300001eba024021000100264201010408000003009ff800000300001ec08204165ba924a6b9b0200000030020000003002122000100074401c172b02240',
  ),
  data: hex('0000000a2801ae0c70771911289c'),
};

const short = (value) => [value >> 8, value & 255];
const long = (value) => [...short(value >>> 16), ...short(value & 0xffff)];
const VERSION_0 = long(0);

function box(type, ...parts) {
  const content = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.from(long(content.length + 8)), Buffer.from(type), content]);
}

const sizeBox = (side) => box('ispe', VERSION_0, long(side), long(side));
const colourBox = (primaries) => box('colr', 'nclx', short(primaries), short(13), short(6), [128]);
const coded = ({ configuration, data }, ...properties) => ({
  type: 'hvc1',
  data,
  properties: [box('hvcC', configuration), sizeBox(64), ...properties],
});

/** Items are numbered from 1. A reference is its type, the item that it is from, and those that it is to. */
function fileOf(items, primary, references = []) {
  const each = (write) => items.map((item, index) => write(item, index + 1));
  const properties = items.flatMap((item) => item.properties);
  const indicesOf = (item) => item.properties.map((property) => properties.indexOf(property) + 1);
  const headOf = (dataStart) => {
    let end = dataStart;
    const places = each(({ data }, id) => {
      end += data.length;
      return [short(id), short(0), short(1), long(end - data.length), long(data.length)].flat();
    });
    const entries = each(({ type }, id) =>
      box('infe', [2, 0, 0, 0], short(id), short(0), type, [0]),
    );
    const links = references.map(([type, from, ...to]) =>
      box(type, short(from), short(to.length), ...to.map(short)),
    );
    const owners = each((item, id) => [...short(id), item.properties.length, ...indicesOf(item)]);
    const meta = box(
      'meta',
      VERSION_0,
      box('hdlr', VERSION_0, long(0), 'pict', Buffer.alloc(13)),
      box('pitm', VERSION_0, short(primary)),
      box('iloc', VERSION_0, [0x44, 0], short(items.length), ...places),
      box('iinf', VERSION_0, short(items.length), ...entries),
      box('iref', VERSION_0, ...links),
      box(
        'iprp',
        box('ipco', ...properties),
        box('ipma', VERSION_0, long(items.length), ...owners),
      ),
    );
    return Buffer.concat([box('ftyp', 'heic', long(0), 'mif1heic'), meta]);
  };
  return Buffer.concat([headOf(headOf(0).length + 8), box('mdat', ...each(({ data }) => data))]);
}

/** 128 × 128 pixels, in four tiles whose data ends the file. */
export function tiledHeic() {
  const data = Buffer.from([0, 0, 1, 1, ...short(128), ...short(128)]);
  const grid = { type: 'grid', data, properties: [sizeBox(128)] };
  const tiles = Array.from({ length: 4 }, () => coded(COLOUR));
  return fileOf([grid, ...tiles], 1, [['dimg', 1, 2, 3, 4, 5]]);
}

/** A thumbnail comes first, and then the picture. Each has these primaries, by the numbers of H.273. */
export const heicAfterThumbnail = (ofThumbnail, ofPicture) =>
  fileOf([coded(COLOUR, colourBox(ofThumbnail)), coded(COLOUR, colourBox(ofPicture))], 2, [
    ['thmb', 1, 2],
  ]);

export function translucentHeic({ premultiplied }) {
  const alpha = coded(ALPHA, box('auxC', VERSION_0, 'urn:mpeg:hevc:2015:auxid:1\0'));
  const references = [['auxl', 2, 1], ...(premultiplied ? [['prem', 1, 2]] : [])];
  return fileOf([coded(COLOUR), alpha], 1, references);
}
