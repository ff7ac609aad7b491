declare module '*?url' {
  const url: string;
  export default url;
}

declare module 'libheif-js/libheif-wasm/libheif-bundle.mjs' {
  interface HeifImage {
    is_primary(): boolean;
    is_premultiplied_alpha(): boolean;
    get_width(): number;
    get_height(): number;
    display(into: ImageData, done: (pixels: ImageData | null) => void): void;
  }
  export default function createLibheif(): Promise<{
    HeifDecoder: new () => { decode(bytes: Uint8Array): HeifImage[] };
  }>;
}

declare module '@litertjs/core/wasm/litert_wasm_compat_internal.js' {
  const createRuntime: unknown;
  export default createRuntime;
}
