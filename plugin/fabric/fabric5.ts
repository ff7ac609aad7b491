// Gives Fabric 5 the names and habits of Fabric 6 that the plugin relies on. For `/fabric5` and the
// script tag, the build resolves every other import of 'fabric' to this file.
import * as installed from 'fabric';

type Fabric = typeof installed;
type Backend = ReturnType<Fabric['getFilterBackend']>;
type FabricOptions = Record<string, unknown>;

interface FilterClass {
  new (options?: FabricOptions): object;
  prototype: object;
  type: string;
  defaults?: FabricOptions;
  fromObject: unknown;
}

/** The names that only Fabric 5 has. */
interface Fabric5 {
  Image: { filters: Record<string, FilterClass> };
  Object: unknown;
  WebglFilterBackend: unknown;
  filterBackend?: Backend;
  initFilterBackend(): Backend;
}

/** Applications add their own filters to `Image.filters`, and those must not pass for Fabric's. */
const STOCK_FILTERS = `BlackWhite BlendColor BlendImage Blur Brightness Brownie ColorMatrix Composed
  Contrast Convolute Gamma Grayscale HueRotation Invert Kodachrome Noise Pixelate Polaroid RemoveColor
  Resize Saturation Sepia Technicolor Vibrance Vintage`.split(/\s+/);

function adapt(fabric: Fabric & Fabric5): Fabric {
  const registry = fabric.Image.filters;

  class BaseFilter extends registry.BaseFilter {
    /** Fabric 5's constructor calls this, also for a saved filter, which has a `type`. */
    initialize({ type, ...options }: FabricOptions = {}): void {
      // A saved filter without a radius is invalid. The default of 0 would show its picture sharp.
      const required = type ? { radius: undefined } : {};
      Object.assign(this, (this.constructor as FilterClass).defaults, required, options);
    }
  }

  /** Only filters are registered, because `BlurImage` and `BlurGroup` do not run on Fabric 5. */
  function setClass(Class: FilterClass): void {
    if (!(Class.prototype instanceof BaseFilter)) return;
    Object.assign(Class.prototype, { type: Class.type, mainParameter: 'radius' });
    // Fabric 5 expects a callback here, not a promise.
    Class.fromObject = registry.BaseFilter.fromObject;
    registry[Class.type] = Class;
  }

  const stock = Object.fromEntries(STOCK_FILTERS.map((name) => [name, registry[name]]));
  return {
    ...fabric,
    FabricImage: fabric.Image,
    FabricObject: fabric.Object,
    WebGLFilterBackend: fabric.WebglFilterBackend,
    classRegistry: { setClass },
    filters: { ...stock, BaseFilter },
    getFilterBackend: () => (fabric.filterBackend ??= fabric.initFilterBackend()),
  } as unknown as Fabric;
}

// Fabric 5's module exports `{ fabric }`.
const found = ((installed as { fabric?: unknown }).fabric ?? installed) as Fabric & Fabric5;
const major = parseInt(found.version);

if (!(major >= 5)) {
  const fault = major ? `got ${found.version}` : 'but there is no global `fabric`';
  throw new Error(
    `fabric-gaussian-blur needs Fabric 5 or later, ${fault}. Load Fabric's script before this one.`,
  );
}

export const isFabric5 = major === 5;

export const {
  Canvas2dFilterBackend,
  classRegistry,
  FabricImage,
  FabricObject,
  filters,
  getFilterBackend,
  Group,
  iMatrix,
  Path,
  Point,
  Polygon,
  Polyline,
  Rect,
  StaticCanvas,
  util,
  version,
  WebGLFilterBackend,
} = isFabric5 ? adapt(found) : found;
