// An editor that knows only Fabric, with the habits of real ones. It runs on Fabric 5, 6 and 7.
import * as modern from 'fabric';

const IS_FABRIC_5 = modern.version.startsWith('5');
export const fabric = modern.fabric ?? modern;
const filters = fabric.filters ?? fabric.Image.filters;
const TOP_LEFT = { originX: 'left', originY: 'top', left: 0, top: 0 };

/** Fabric 5 calls back, and later versions promise. */
const wait = (start) => (IS_FABRIC_5 ? new Promise(start) : start());

export class StockApp {
  history = [];

  constructor(width, height, options) {
    const element = document.body.appendChild(document.createElement('canvas'));
    this.canvas = new fabric.Canvas(element, { width, height, ...options });
  }

  get photo() {
    return this.canvas.getObjects().find(({ type }) => type === 'image');
  }

  async open(src) {
    const photo = await wait((done) => fabric.Image.fromURL(src, done));
    this.canvas.add(this.#fit(photo));
    this.canvas.renderAll();
  }

  /** Each filter has a fixed index, so the list has holes, and `false` for one that is off. */
  tick(type, isOn = true) {
    const index = ['Resize', 'Brightness', 'Pixelate', 'Blur', 'Sepia'].indexOf(type);
    this.photo.filters[index] = isOn && new filters[type](IS_FABRIC_5 ? null : undefined);
    return this.#apply();
  }

  untick(type) {
    this.photo.filters = this.photo.filters.map((filter) => filter?.type !== type && filter);
    return this.#apply();
  }

  slide(type, name, value) {
    this.photo.filters.find((filter) => filter && filter.type === type)[name] = value;
    return this.#apply();
  }

  save() {
    this.history.push(JSON.stringify(this.canvas));
    return this.history.at(-1);
  }

  async undo(saved = this.history.pop()) {
    await wait((done) => this.canvas.loadFromJSON(saved, done));
    this.canvas.renderAll();
  }

  async duplicate(object = this.photo) {
    const copy = await wait((done) => object.clone(done));
    this.canvas.add(copy);
    this.canvas.renderAll();
    return copy;
  }

  async replacePicture(src) {
    const { photo } = this;
    await wait((done) => photo.setSrc(src, done));
    this.#fit(photo);
    this.canvas.renderAll();
  }

  thumbnail(multiplier = 1) {
    return this.canvas.toDataURL({ multiplier });
  }

  /** Fills a box with the photo, by way of a canvas that is not in the document. */
  patternOf(photo) {
    const { width, height } = photo;
    const helper = new fabric.StaticCanvas(undefined, {
      width,
      height,
      enableRetinaScaling: false,
    });
    helper.add(photo);
    helper.renderAll();
    const fill = new fabric.Pattern({ source: helper.getElement() });
    return new fabric.Rect({ ...TOP_LEFT, width, height, strokeWidth: 0, fill });
  }

  #fit(photo) {
    const scale = this.canvas.width / photo.width;
    photo.set({ ...TOP_LEFT, scaleX: scale, scaleY: scale }).setCoords();
    return photo;
  }

  #apply() {
    const result = this.photo.applyFilters();
    this.canvas.renderAll();
    return result;
  }
}
