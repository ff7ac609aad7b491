import { config, Point, type Canvas } from 'fabric';
import type { Box } from 'fabric-gaussian-blur';
import { clamp, type Dimensions } from '../model/geometry.js';
import { define } from '../page/commands.js';
import { byId } from '../page/dom.js';

const ZOOM_STEP = Math.SQRT2;
const MAX_ZOOM = 32;
/** The margin around a fitted picture. The bottom leaves room for the zoom bar. */
const FIT_MARGIN = { side: 16, bottom: 66 };
/** This much of the picture always stays in view. */
const KEPT_PIXELS = 48;

/** A place that is led to takes this share of the view. */
const REVEALED_SHARE = 1 / 3;

/** Calls back when the pixel ratio changes, as by the browser's zoom or on another screen. */
function onPixelRatio(listener: () => void): void {
  const query = matchMedia(`(resolution: ${devicePixelRatio}dppx)`);
  const onChange = (): void => {
    listener();
    onPixelRatio(listener);
  };
  query.addEventListener('change', onChange, { once: true });
}

/** Zoom and pan. The scene's units are the picture's pixels. */
export class Viewport {
  readonly #canvas: Canvas;
  readonly #listeners: (() => void)[] = [];
  #picture: Dimensions = { width: 1, height: 1 };
  #fitted = true;

  constructor(canvas: Canvas) {
    this.#canvas = canvas;
    const stage = byId('stage');
    const resize = (): void => {
      config.configure({ devicePixelRatio });
      canvas.setDimensions({ width: stage.clientWidth, height: stage.clientHeight });
      if (this.#fitted) this.fit();
      else this.pan(new Point());
      // Resizing has cleared the canvas.
      canvas.renderAll();
    };
    resize();
    new ResizeObserver(resize).observe(stage);
    onPixelRatio(resize);
    define('zoom-in', () => this.zoomBy(ZOOM_STEP));
    define('zoom-out', () => this.zoomBy(1 / ZOOM_STEP));
    define('fit', () => this.fit());
    define('actual', () => this.zoomBy(1 / (devicePixelRatio * this.zoom)));
  }

  /** CSS pixels for each of the picture. */
  get zoom(): number {
    return this.#canvas.getZoom();
  }

  /** The point of the picture that is nearest to the middle of the view. */
  get centre(): Point {
    const { x, y } = this.toScene(this.#canvas.getCenterPoint());
    return new Point(clamp(x, 0, this.#picture.width), clamp(y, 0, this.#picture.height));
  }

  toScreen(point: Point): Point {
    return point.transform(this.#canvas.viewportTransform);
  }

  toScene(point: Point): Point {
    return point.subtract(this.toScreen(new Point())).scalarDivide(this.zoom);
  }

  watch(listener: () => void): void {
    this.#listeners.push(listener);
  }

  fit(picture = this.#picture): void {
    this.#picture = picture;
    const room = this.#room();
    const zoom = this.#fittingZoom();
    const spare = room.subtract(new Point(picture.width, picture.height).scalarMultiply(zoom));
    this.#set(zoom, spare.scalarDivide(2).scalarAdd(FIT_MARGIN.side));
    this.#fitted = true;
  }

  zoomBy(factor: number, about: Point = this.#canvas.getCenterPoint()): void {
    const zoom = clamp(
      this.zoom * factor,
      Math.min(this.#fittingZoom(), 1 / devicePixelRatio) / 2,
      MAX_ZOOM,
    );
    this.#set(zoom, about.subtract(this.toScene(about).scalarMultiply(zoom)));
  }

  /** Puts a part of the picture in the middle, large enough to look at. */
  reveal({ x, y, width, height }: Box): void {
    const room = this.#room();
    const wanted = REVEALED_SHARE * Math.min(room.x / width, room.y / height);
    const zoom = clamp(wanted, this.#fittingZoom(), MAX_ZOOM / 4);
    const centre = new Point(x + width / 2, y + height / 2).scalarMultiply(zoom);
    this.#set(zoom, this.#canvas.getCenterPoint().subtract(centre));
  }

  pan(by: Point): void {
    this.#set(this.zoom, this.toScreen(new Point()).add(by));
  }

  #room(): Point {
    const { width, height } = this.#canvas;
    return new Point(width - 2 * FIT_MARGIN.side, height - FIT_MARGIN.side - FIT_MARGIN.bottom).max(
      new Point(1, 1),
    );
  }

  #fittingZoom(): number {
    const { x, y } = this.#room();
    return Math.min(x / this.#picture.width, y / this.#picture.height, MAX_ZOOM / 4);
  }

  #set(zoom: number, origin: Point): void {
    const canvas = this.#canvas;
    // The picture is placed on whole pixels, so that 100% is not resampled.
    const place = (at: number, side: keyof Dimensions): number =>
      Math.round(clamp(at, KEPT_PIXELS - this.#picture[side] * zoom, canvas[side] - KEPT_PIXELS));
    canvas.setViewportTransform([
      zoom,
      0,
      0,
      zoom,
      place(origin.x, 'width'),
      place(origin.y, 'height'),
    ]);
    this.#fitted = false;
    byId('zoom').textContent = `${Math.round(100 * zoom * devicePixelRatio)}%`;
    for (const listener of this.#listeners) listener();
    canvas.requestRenderAll();
  }
}
