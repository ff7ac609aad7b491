// The names that the types of `/filter` import from Fabric, in terms of `@types/fabric`.
// The build makes the types of `/fabric5` from those of `/filter` and this file.
import { fabric } from 'fabric';

export type FabricImage = fabric.Image;
export type StaticCanvas = fabric.StaticCanvas;

export interface T2DPipelineState {
  imageData: ImageData;
  canvasEl: HTMLCanvasElement;
  ctx: CanvasRenderingContext2D;
}

export interface TWebGLPipelineState {
  webgl: boolean;
  context: WebGLRenderingContext;
}

export declare namespace filters {
  class BaseFilter<Name extends string, Options> {
    constructor(options?: Partial<Options> & Record<string, unknown>);
    type: Name;
    setOptions(options?: Partial<Options>): void;
    toJSON: fabric.IBaseFilter['toJSON'];
  }
}

declare module 'fabric/fabric-impl.js' {
  interface IAllFilters {
    GaussianBlur: typeof import('./fabric5.js').GaussianBlur;
  }
}
