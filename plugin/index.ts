export * from './filter-entry.js';
export { BlurGroup } from './group/blur-group.js';
export type { BlurGroupOptions } from './group/options.js';
export { BlurImage } from './image/blur-image.js';
