// Each build of Fabric has its own classes and its own registry. An application that uses another
// build than the one this entry imports can blur, but its `loadFromJSON` does not know our classes.
import { filters } from 'fabric';

const ENTRIES = `Import the entry that goes with your Fabric: fabric-gaussian-blur for fabric, fabric-gaussian-blur/es for fabric/es, fabric-gaussian-blur/node for fabric/node, fabric-gaussian-blur/fabric5 for Fabric 5.`;

if (!filters) throw new Error(`This Fabric is older than version 6. ${ENTRIES}`);

let isReported = false;

/**
 * Logs, once, that the page has two copies of Fabric. It does not throw, because the blur itself
 * works.
 */
export function reportSecondFabric(): void {
  if (isReported) return;
  isReported = true;
  console.error(
    `This page has two copies of Fabric, so loadFromJSON and clone will lose blurred images. ${ENTRIES}
Load both by import or both by require, and install only one version of Fabric.`,
  );
}
