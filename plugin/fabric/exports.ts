// The gate that every export passes. Inside it, whatever is drawn or read finishes its picture.
import { FabricObject, Group, StaticCanvas } from 'fabric';
import { currentPass, inNewPass } from './pass.js';
import { ownerOf, wrapMethod } from './wrap.js';

/**
 * Runs an export, and throws its first failure at the very end. Fabric changes the scene for an
 * export, and would not put it back after an error in between.
 */
export function exporting<T>(run: () => T): T {
  if (currentPass().failures) return run();
  const failures: unknown[] = [];
  const result = inNewPass({ purpose: 'export', failures }, run);
  if (failures.length > 0) throw failures[0];
  return result;
}

/** The one way out for an error in mid-render: to the gate, or without an export to `log`. */
export function failInRender(error: unknown, log: (error: unknown) => void): void {
  const { failures } = currentPass();
  if (failures) failures.push(error);
  else log(error);
}

type Exporter = Record<'toCanvasElement' | 'toSVG', (...options: unknown[]) => unknown>;

/** `toDataURL`, `toBlob` and `cloneAsImage` all go through `toCanvasElement`. */
export function gateExports(): void {
  for (const name of ['toCanvasElement', 'toSVG'] as const) {
    const classes = [StaticCanvas, FabricObject, Group];
    const owners = classes.map(({ prototype }) => ownerOf(prototype as unknown as Exporter, name));
    for (const owner of new Set(owners))
      wrapMethod(
        owner,
        name,
        (inherited) =>
          (...options) =>
            exporting(() => inherited(...options)),
      );
  }
}
