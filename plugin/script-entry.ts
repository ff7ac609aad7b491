// What the script tag's file gives as the global `fabricGaussianBlur`.
import { isFabric5 } from './fabric/fabric5.js';
import * as filterEntry from './filter-entry.js';
import * as mainEntry from './index.js';

export default isFabric5 ? filterEntry : mainEntry;
