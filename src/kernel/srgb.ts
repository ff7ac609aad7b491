import { ENCODE_STEPS } from './layout.js';

export interface LightTables {
  /** Light from 0 to 255, by sRGB code. */
  decode: Float32Array;
  /** 256 times the sRGB code, rounded down, by the square root of light. */
  encode: Uint16Array;
}

let tables: LightTables | undefined;

/** The transfer function of IEC 61966-2-1, both ways. */
export function lightTables(): LightTables {
  return (tables ??= {
    decode: new Float32Array(256).map((_, code) => {
      const value = code / 255;
      return 255 * (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
    }),
    encode: new Uint16Array(ENCODE_STEPS + 1).map((_, step) => {
      const light = (step / ENCODE_STEPS) ** 2;
      const value = light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055;
      return Math.floor(256 * (255 * value));
    }),
  });
}

export function encodeLight(light: number, threshold = 0): number {
  const root = Math.sqrt(Math.min(1, Math.max(0, light / 255)));
  return (lightTables().encode[Math.round(root * ENCODE_STEPS)] + 256 * threshold + 128) >> 8;
}
