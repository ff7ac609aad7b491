// Lets the cases, which are written for Fabric 7, run on Fabric 5. It changes nothing in Fabric 5
// itself. The plugin takes only `fabric` from here.
export const { fabric } = window;
export const {
  ActiveSelection,
  Canvas2dFilterBackend,
  Circle,
  Group,
  Rect,
  Shadow,
  StaticCanvas,
  version,
} = fabric;
export const { filters } = fabric.Image;
export const FabricObject = fabric.Object;
export const WebGLFilterBackend = fabric.WebglFilterBackend;
export const config = {};
export const classRegistry = { getClass: (type) => filters[type] };
export const getFilterBackend = () => (fabric.filterBackend ??= fabric.initFilterBackend());
export const setFilterBackend = (backend) => (fabric.filterBackend = backend);

export class FabricImage extends fabric.Image {
  static type = 'Image';

  getElement() {
    const element = super.getElement();
    return this._originalElement && element;
  }

  setSrc(src) {
    return new Promise((resolve) => super.setSrc(src, resolve));
  }
}

export class Canvas extends fabric.Canvas {
  loadFromJSON(json) {
    return new Promise((resolve) => super.loadFromJSON(json, () => resolve(this)));
  }

  remove(...objects) {
    super.remove(...objects);
    return objects;
  }
}
