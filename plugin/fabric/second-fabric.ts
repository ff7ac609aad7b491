// Each build of Fabric has its own classes and its own registry. An application that uses another
// build than the one this entry imports can blur, but its `loadFromJSON` does not know our classes.
import { filters } from 'fabric';

const ENTRIES = `Import the entry that goes with your Fabric:
  'fabric'       'fabric-gaussian-blur' or 'fabric-gaussian-blur/filter'
  'fabric/es'    'fabric-gaussian-blur/es' or 'fabric-gaussian-blur/es/filter'
  'fabric/node'  'fabric-gaussian-blur/node'
  Fabric 5       'fabric-gaussian-blur/fabric5'`;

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
    `This page has two copies of Fabric, and fabric-gaussian-blur is registered with the other one, so loadFromJSON and clone will lose blurred images. ${ENTRIES}
Load both by import or both by require, and install only one version of Fabric.`,
  );
}
