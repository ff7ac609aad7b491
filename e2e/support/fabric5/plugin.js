export * from '../../../dist/fabric5.js';

// `/fabric5` has neither, but a file of cases may name them.
export const BlurImage = undefined;
export const BlurGroup = undefined;
